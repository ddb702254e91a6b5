import { test } from 'vitest';
import { checkLiveCase } from '../support/live-cases.js';
import { openMemory } from '../support/targets.js';

const base = [
  'CREATE TABLE p (id INTEGER PRIMARY KEY, name TEXT UNIQUE, size INTEGER, tag TEXT)',
  `INSERT INTO p VALUES (1, 'one', 30, 'x'), (2, 'two', 20, 'y'), (3, 'three', 10, 'x')`,
  'CREATE TABLE q (id INTEGER, size INTEGER)',
];
const fts = 'CREATE VIRTUAL TABLE f USING fts5(name)';
const fill = `INSERT INTO q VALUES (1, 30)`;

// name: [more set-up, query, ...writes]
const cases: Record<string, [string[], string, ...(string | string[])[]]> = {
  CTE: [
    [],
    'WITH c AS MATERIALIZED (SELECT size FROM p) SELECT max(size) FROM c',
    'UPDATE p SET size = 99',
  ],
  'recursive CTE': [
    [],
    'WITH r(i) AS (SELECT 1 UNION SELECT id FROM q JOIN r ON size = i) SELECT * FROM r',
    'INSERT INTO q VALUES (5, 1)',
  ],
  subquery: [
    [],
    'SELECT name FROM p WHERE EXISTS (SELECT 1 FROM q WHERE q.id = p.id)',
    fill,
    'UPDATE q SET id = 2',
  ],
  'NOT IN': [[], 'SELECT name FROM p WHERE id NOT IN (SELECT id FROM q)', fill],
  'IN over a rowid': [[], 'SELECT 7 IN (SELECT id FROM p)', 'UPDATE p SET id = 7 WHERE id = 1'],
  'NATURAL join': [[], 'SELECT name FROM p NATURAL JOIN q', fill, 'UPDATE q SET size = 1'],
  'LEFT join': [[], 'SELECT name, q.size FROM p LEFT JOIN q USING (id)', fill],
  'RIGHT join under a key': [
    [fill],
    'SELECT name, q.id FROM p RIGHT JOIN q ON p.id = 1 AND p.size = q.size',
    'UPDATE p SET size = 0',
  ],
  'FULL join': [[], 'SELECT id FROM p FULL JOIN q USING (id)', 'INSERT INTO q VALUES (9, 0)'],
  'CROSS join': [[], 'SELECT name FROM p CROSS JOIN q', fill],
  'self-join from a key': [
    [],
    'SELECT b.name FROM p a JOIN p b ON b.id = a.size / 10 WHERE a.id = 1',
    `UPDATE p SET name = 'z' WHERE id = 3`,
  ],
  'key from an expression': [
    [],
    'SELECT name FROM p WHERE id = coalesce((SELECT id FROM q), 2)',
    fill,
    `UPDATE p SET name = 'z' WHERE id = 1`,
  ],
  'key from a CASE': [
    [],
    `SELECT name FROM p WHERE id = CASE WHEN length(sqlite_version()) THEN 1 ELSE 2 END`,
    `UPDATE p SET name = 'z' WHERE id = 1`,
  ],
  'key as text': [[], `SELECT name FROM p WHERE id = '01'`, `UPDATE p SET name = 'z' WHERE id = 1`],
  'key as a real in text': [
    [],
    `SELECT name FROM p WHERE id = ' 1e0'`,
    `UPDATE p SET name = 'z' WHERE id = 1`,
  ],
  'NOCASE key': [
    ['CREATE INDEX i ON p (tag COLLATE NOCASE)'],
    `SELECT name FROM p WHERE tag = 'Z' COLLATE NOCASE`,
    `UPDATE p SET tag = 'z' WHERE id = 1`,
  ],
  'RTRIM key': [
    ['CREATE INDEX i ON p (tag COLLATE RTRIM)'],
    `SELECT name FROM p WHERE tag = 'z' COLLATE RTRIM`,
    `UPDATE p SET tag = 'z  ' WHERE id = 1`,
  ],
  'range on an index': [
    ['CREATE INDEX i ON p (size)'],
    'SELECT name FROM p WHERE size BETWEEN 10 AND 20',
    `UPDATE p SET name = 'z' WHERE id = 2`,
  ],
  'order from an index': [
    ['CREATE INDEX i ON p (tag, size)'],
    `SELECT name FROM p WHERE tag = 'x'`,
    'UPDATE p SET size = 0 WHERE id = 1',
  ],
  'partial index': [
    ['CREATE INDEX i ON p (tag) WHERE size > 15'],
    `SELECT id FROM p INDEXED BY i WHERE size > 15`,
    'UPDATE p SET size = 0 WHERE id = 1',
  ],
  'expression index': [
    ['CREATE INDEX i ON p (size + 1)'],
    'SELECT id FROM p WHERE size + 1 = 5',
    'UPDATE p SET size = 4 WHERE id = 1',
  ],
  'stored and virtual columns': [
    ['CREATE TABLE g (v AS (a + 1), a, s AS (v * 2) STORED, b)', 'INSERT INTO g VALUES (1, 1)'],
    'SELECT s, b FROM g',
    'UPDATE g SET a = 2',
    'UPDATE g SET b = 2',
  ],
  'a rowid that changes': [
    [fill, 'INSERT INTO q VALUES (2, 0)'],
    'SELECT size FROM q',
    'UPDATE q SET oid = 9 WHERE id = 1',
  ],
  'a column named rowid': [
    ['CREATE TABLE r (rowid, v)', 'INSERT INTO r VALUES (5, 1)'],
    'SELECT v FROM r WHERE oid = 1',
    'UPDATE r SET v = 2',
  ],
  'WITHOUT ROWID with its key last': [
    ['CREATE TABLE w (a, b, k PRIMARY KEY) WITHOUT ROWID', 'INSERT INTO w VALUES (1, 1, 1)'],
    'SELECT a FROM w WHERE k = 1',
    'UPDATE w SET a = 2',
    'UPDATE w SET k = 2',
  ],
  upsert: [
    [],
    'SELECT size FROM p WHERE id = 2',
    `INSERT INTO p (name) VALUES ('two') ON CONFLICT DO UPDATE SET size = 0`,
  ],
  'UPDATE OR REPLACE': [
    [],
    'SELECT size FROM p WHERE id = 2',
    `UPDATE OR REPLACE p SET name = 'two' WHERE id = 1`,
  ],
  'REPLACE in the table': [
    [
      'CREATE TABLE u (id INTEGER PRIMARY KEY, k UNIQUE ON CONFLICT REPLACE)',
      'INSERT INTO u VALUES (1, 1)',
    ],
    'SELECT * FROM u WHERE id = 1',
    'INSERT INTO u VALUES (2, 1)',
  ],
  'REPLACE in a trigger': [
    [`CREATE TRIGGER t AFTER INSERT ON q BEGIN REPLACE INTO p (name) VALUES ('one'); END`],
    'SELECT * FROM p WHERE id = 1',
    fill,
  ],
  'REPLACE of a row found by another key': [
    [
      'CREATE TABLE u (id INTEGER PRIMARY KEY, k)',
      'CREATE INDEX i ON u (k)',
      'INSERT INTO u VALUES (1, 1)',
    ],
    'SELECT * FROM u WHERE k = 1',
    'REPLACE INTO u VALUES (1, 2)',
  ],
  'UPDATE OR REPLACE whose own row is cascaded away': [
    [
      'CREATE TABLE u (id INTEGER PRIMARY KEY, up REFERENCES u ON DELETE CASCADE)',
      'INSERT INTO u VALUES (1, NULL), (2, 1)',
    ],
    'SELECT * FROM u WHERE id = 1',
    'UPDATE OR REPLACE u SET id = 1 WHERE id = 2',
  ],
  'OR FAIL': [[], 'SELECT name FROM p', `INSERT OR FAIL INTO p (name) VALUES ('new'), ('one')`],
  'RAISE(IGNORE) after the row': [
    ['CREATE TRIGGER t AFTER INSERT ON q BEGIN SELECT RAISE(IGNORE); END'],
    'SELECT * FROM q',
    fill,
  ],
  'RAISE(IGNORE) in TEMP triggers': [
    ['a', 'zz', 'm1'].map(
      (name) => `CREATE TEMP TRIGGER ${name} AFTER INSERT ON q BEGIN SELECT RAISE(IGNORE); END`,
    ),
    'SELECT * FROM q',
    fill,
  ],
  'INSTEAD OF trigger': [
    [
      'CREATE VIEW v AS SELECT 1 AS x',
      `CREATE TRIGGER t INSTEAD OF DELETE ON v BEGIN ${fill}; END`,
    ],
    'SELECT * FROM q',
    'DELETE FROM v',
  ],
  'SET NULL and ON UPDATE CASCADE': [
    [
      'CREATE TABLE c (p REFERENCES p ON DELETE SET NULL ON UPDATE CASCADE)',
      'INSERT INTO c VALUES (1)',
    ],
    'SELECT * FROM c',
    'UPDATE p SET id = 8 WHERE id = 1',
    'DELETE FROM p',
  ],
  'a cascade from DROP TABLE': [
    ['CREATE TABLE c (p REFERENCES p ON DELETE CASCADE)', 'INSERT INTO c VALUES (1)'],
    'SELECT * FROM c',
    'DROP TABLE p',
  ],
  'TEMP table that hides another': [
    [],
    'SELECT * FROM q',
    fill,
    'CREATE TEMP TABLE q (z)',
    'INSERT INTO q VALUES (1)',
    'DROP TABLE temp.q',
    'DELETE FROM q',
  ],
  'view that is redefined': [
    ['CREATE VIEW v AS SELECT id FROM p'],
    'SELECT * FROM v',
    ['DROP VIEW v', 'CREATE VIEW v AS SELECT id FROM q'],
    fill,
  ],
  'renamed away and back': [
    [],
    'SELECT * FROM q',
    'ALTER TABLE q RENAME TO r',
    ['INSERT INTO r VALUES (2, 2)', 'ALTER TABLE r RENAME TO q'],
    fill,
  ],
  'key column dropped': [
    ['CREATE INDEX i ON p (tag)'],
    `SELECT id FROM p WHERE tag = 'x'`,
    ['DROP INDEX i', 'ALTER TABLE p DROP COLUMN tag'],
  ],
  'FTS5 joined with USING': [
    [fts],
    'SELECT size FROM p JOIN f USING (name)',
    `INSERT INTO f VALUES ('two')`,
  ],
  'FTS5 shadow table': [[fts], 'SELECT count(*) FROM f_data', `INSERT INTO f VALUES ('two')`],
  'FTS5 vocabulary': [
    [fts, `CREATE VIRTUAL TABLE words USING fts5vocab(f, 'row')`],
    'SELECT term FROM words',
    `INSERT INTO f VALUES ('two')`,
  ],
  'FTS5 with external content': [
    [
      `CREATE VIRTUAL TABLE f USING fts5(name, content='p', content_rowid='id')`,
      `INSERT INTO f (f) VALUES ('rebuild')`,
    ],
    `SELECT name FROM f('two')`,
    `UPDATE p SET name = 'two!' WHERE id = 2`,
  ],
  'FTS5 fed by a trigger': [
    [fts, `CREATE TRIGGER t AFTER INSERT ON q BEGIN INSERT INTO f VALUES ('hit'); END`],
    `SELECT * FROM f('hit')`,
    fill,
  ],
  'R*Tree': [
    ['CREATE VIRTUAL TABLE r USING rtree(id, a, b)'],
    'SELECT id FROM r WHERE a < 5',
    'INSERT INTO r VALUES (1, 1, 2)',
    'UPDATE r SET a = 6, b = 7',
  ],
  'json_each over a column': [[], 'SELECT value FROM q, json_each(json_array(q.size))', fill],
  sqlite_sequence: [
    ['CREATE TABLE s (id INTEGER PRIMARY KEY AUTOINCREMENT)'],
    'SELECT * FROM sqlite_sequence',
    'INSERT INTO s DEFAULT VALUES',
    'DELETE FROM sqlite_sequence',
  ],
  statistics: [['ANALYZE'], 'SELECT * FROM sqlite_stat1', [fill, 'ANALYZE']],
  'a pragma': [[], 'PRAGMA user_version', 'PRAGMA user_version = 4'],
  'a pragma as a table': [[], `SELECT name FROM pragma_table_info('q')`, 'ALTER TABLE q ADD z'],
  'a setting': [[], `SELECT name FROM p WHERE name LIKE 'T%'`, 'PRAGMA case_sensitive_like = 1'],
  'the size of the file': [
    [],
    'SELECT * FROM pragma_page_count',
    'INSERT INTO q VALUES (1, zeroblob(99999))',
  ],
  'last_insert_rowid()': [[], 'SELECT last_insert_rowid()', fill],
  'names that differ in non-ASCII case': [
    ['CREATE TABLE é (É, é)', 'CREATE TABLE É (x)', 'INSERT INTO é VALUES (1, 1)'],
    'SELECT é.É, (SELECT count(*) FROM É) FROM é',
    'UPDATE é SET É = 2',
    'INSERT INTO É VALUES (1)',
  ],
  'more rows than are listed': [
    [],
    'SELECT size FROM p WHERE id = 4000',
    'WITH n(i) AS (SELECT 4 UNION SELECT i + 1 FROM n WHERE i < 4000) INSERT INTO p (id) SELECT i FROM n',
    'UPDATE p SET size = 1',
  ],
};

test.each(Object.entries(cases))(
  'a live query follows: %s',
  async (name, [setup, query, ...writes]) => {
    await checkLiveCase(await openMemory(), { name, setup: [...base, ...setup], query, writes });
  },
);
