// Generators of schemas, queries and writes over three small tables. The values are few and alike,
// so that keys collide, and affinities and collations decide what is equal.

import fc from 'fast-check';
import type { Param } from 'react-live-sqlite/core';

/** The last two are named like the shadow tables of `t`, which is a virtual table in some schemas. */
export const TABLES = ['t0', 't_data', 't_node'];
const pick = fc.constantFrom;
const table = pick(...TABLES);
const column = pick('k', 'a', 'b', 'c');
const readable = pick('k', 'k', 'a', 'a', 'b', 'c', 'g');
const value: fc.Arbitrary<Param> = fc.oneof(
  { weight: 5, arbitrary: fc.integer({ min: 1, max: 4 }) },
  {
    weight: 2,
    arbitrary: pick<Param[]>(
      '1',
      '02',
      ' 3',
      '2.0',
      1.5,
      '1.5',
      'x',
      'X',
      'x ',
      null,
      new Uint8Array([49]),
    ),
  },
);
/** Of every size and kind that SQLite compiles in its own way. Some are equal to others. */
const literal = pick(
  ...`0 1 -1 2 2147483647 2147483648 -2147483648 -2147483649 4294967297 1766584800000 0x80000000
      9007199254740993 9223372036854770000 -9223372036854775808 9223372036854775808 2147483648.0 1.0
      1.5 1e3 1_000 9e999 '' '2' 'x' 'É' '2147483648' x'' x'31' NULL TRUE +2 -(-2)`.split(/\s+/),
);
/** What depends on the rows that were written before, and so on their order. */
const history = fc.oneof(
  pick('last_insert_rowid()', 'last_insert_rowid()', 'last_insert_rowid() + 1'),
  text`(SELECT ${pick('count(*)', 'max(b)')} FROM ${table} y WHERE y.k <> ${pick('1', '2')})`,
);
const small = pick('1', '2', '3', '4', '5', '6');
const type = pick('', 'INTEGER', 'TEXT', 'REAL', 'TEXT COLLATE NOCASE', 'COLLATE RTRIM');
const conflict = pick('', '', '', 'OR IGNORE', 'OR REPLACE', 'OR FAIL', 'OR ABORT', 'OR ROLLBACK');

/** A template whose holes are drawn: `text` makes them SQL, and `statement` binds each `value`. */
function text(parts: TemplateStringsArray, ...holes: fc.Arbitrary<string>[]) {
  return fc.tuple(...holes).map((drawn) => String.raw(parts, ...drawn));
}

function statement(parts: TemplateStringsArray, ...holes: fc.Arbitrary<unknown>[]) {
  return fc.tuple(...holes).map((drawn) => ({
    sql: String.raw(parts, ...drawn.map((part, i) => (holes[i] === value ? '?' : part))),
    params: drawn.filter((_, i) => holes[i] === value) as Param[],
  }));
}

function createTable(name: string) {
  const unique = pick(
    '',
    '',
    '',
    'UNIQUE',
    'UNIQUE ON CONFLICT REPLACE',
    'UNIQUE ON CONFLICT FAIL',
  );
  const reference = pick(
    '',
    '',
    '',
    'REFERENCES t0 (k) ON DELETE CASCADE ON UPDATE CASCADE',
    'REFERENCES t0 (k) ON DELETE SET NULL',
    'REFERENCES t0 (k) DEFERRABLE INITIALLY DEFERRED',
    'REFERENCES t0 (k) DEFERRABLE INITIALLY DEFERRED',
  );
  const rest = text`a ${type} ${unique}, g AS (${pick('a || b', 'c + 1')}) ${pick('STORED', 'VIRTUAL')}, b ${type}, c ${reference}`;
  return fc
    .oneof(
      text`(k INTEGER PRIMARY KEY, ${rest})`,
      text`(${rest}, k ${type} PRIMARY KEY) ${pick('', 'WITHOUT ROWID')}`,
    )
    .map((body) => `CREATE TABLE ${name} ${body}`);
}

const indexed = fc.oneof(
  readable,
  text`${readable}, ${readable} DESC`,
  text`${column} COLLATE NOCASE`,
  text`${column} + 1`,
);
const name = pick('x0', 'x1', 'x2', 'x3', 'x4');
const triggerBody = fc.oneof(
  text`UPDATE ${table} SET ${pick('b', 'c')} = ${pick('1', '2')} WHERE k = 2`,
  text`INSERT ${conflict} INTO ${table} (k, a) VALUES (3, 1)`,
  text`DELETE FROM ${table} WHERE a = 4`,
  text`UPDATE ${table} SET a = a + 1 WHERE b > 0 AND b < 9`,
  pick(
    'SELECT RAISE(IGNORE)',
    `SELECT RAISE(FAIL, 'no') FROM t_data WHERE a = 2`,
    `SELECT RAISE(ROLLBACK, 'no') FROM t_node WHERE b = 3`,
  ),
);

const ddl = fc.oneof(
  {
    weight: 5,
    arbitrary: text`CREATE INDEX ${name} ON ${table} (${indexed}) ${pick('', '', '', 'WHERE b > 1')}`,
  },
  {
    weight: 2,
    arbitrary: text`CREATE ${pick('', '', 'TEMP')} TRIGGER ${name} AFTER ${pick('INSERT', 'UPDATE', 'DELETE')} ON ${table} BEGIN ${triggerBody}; END`,
  },
  text`DROP ${pick('INDEX', 'TRIGGER')} ${name}`,
  text`ALTER TABLE ${table} ${pick('ADD d DEFAULT 1', 'DROP d')}`,
  pick('ANALYZE', 'DROP VIEW v', 'CREATE VIEW v AS SELECT k, b AS a FROM t_node'),
);

const virtualTables = pick(
  ['CREATE VIRTUAL TABLE s USING fts5(k, a)'],
  ['CREATE VIRTUAL TABLE t USING fts5vocab(s, row)', 'CREATE VIRTUAL TABLE s USING fts5(k, a)'],
  ['CREATE VIRTUAL TABLE s USING rtree(k, a, b)', 'CREATE VIRTUAL TABLE s_idx USING fts5(k, a)'],
  ['CREATE VIRTUAL TABLE s USING fts5(k, a)', 'CREATE VIRTUAL TABLE s_node USING rtree(k, a, b)'],
);
const virtualTable = pick('s', 's', 's_idx', 's_node');

/** Rows from before the foreign keys were enforced, many of them orphans. */
export const oldRows = fc
  .array(
    text`INSERT OR IGNORE INTO ${table} (k, a, b, c) VALUES (${small}, ${small}, ${small}, ${pick('NULL', '1', '2', '2')});`,
    { maxLength: 12, size: 'max' },
  )
  .map((inserts) => `PRAGMA foreign_keys = OFF; ${inserts.join(' ')} PRAGMA foreign_keys = ON`);

export const schema = fc
  .tuple(...TABLES.map(createTable), virtualTables, fc.array(ddl, { minLength: 2, maxLength: 7 }))
  .map((statements) => [...statements.flat(), 'CREATE VIEW v AS SELECT k, a FROM t_data']);

const selected = fc.oneof(
  readable,
  text`${readable}, ${readable}`,
  pick('*', 'count(*)', 'max(a)'),
);
const join = pick('JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'CROSS JOIN');

export const query = fc.oneof(
  {
    weight: 4,
    arbitrary: statement`SELECT ${selected} FROM ${table} WHERE ${readable} ${pick('=', '=', '=', 'IS', '>', 'LIKE')} ${value} ${pick('', '', 'COLLATE NOCASE')}`,
  },
  statement`SELECT ${selected} FROM ${table} WHERE ${readable} = ${pick('1', "'2'", "'x'")} ${pick('AND', 'OR')} ${readable} ${pick('=', '>')} ${value}`,
  statement`SELECT ${selected} FROM ${table} WHERE ${readable} IN (${value}, ${value})`,
  statement`SELECT ${selected} FROM ${table} WHERE ${readable} BETWEEN ${value} AND ${value}`,
  statement`SELECT ${selected} FROM ${table} WHERE ${readable} = ifnull(${value}, ${value})`,
  statement`SELECT ${selected} FROM ${table} ${pick('', 'ORDER BY a LIMIT 2', 'GROUP BY b', 'WHERE b > 1', 'WHERE c IS NULL')}`,
  statement`SELECT x.${readable} FROM ${table} x ${join} ${table} y USING (${readable})`,
  statement`SELECT y.${readable} FROM ${table} x ${join} ${table} y ON y.${readable} = x.${readable} WHERE x.${readable} = ${value}`,
  statement`SELECT y.${readable} FROM ${table} x ${join} ${table} y ON y.${readable} = ${value}`,
  statement`SELECT ${readable} FROM ${table} WHERE ${readable} ${pick('IN', 'NOT IN', '=')} (SELECT ${readable} FROM ${table} ${pick('', 'WHERE k = 1')})`,
  statement`SELECT ${readable} FROM ${table} WHERE k = ${value} ${pick('UNION', 'UNION ALL', 'EXCEPT')} SELECT ${readable} FROM ${table} WHERE ${readable} = ${value}`,
  statement`SELECT sum(${readable}) OVER (ORDER BY ${readable}) FROM ${table}`,
  statement`SELECT a FROM v WHERE k = ${value}`,
  {
    weight: 5,
    arbitrary: statement`SELECT * FROM ${table} WHERE ${pick('k', 'k', 'a')} = ${literal}`,
  },
  statement`SELECT k, a FROM ${virtualTable}`,
);

export const write = fc.oneof(
  {
    weight: 6,
    arbitrary: statement`INSERT ${conflict} INTO ${table} (k, a, b, c) VALUES (${value}, ${value}, ${value}, ${pick('NULL', 'NULL', '1', '2')})`,
  },
  {
    weight: 6,
    arbitrary: statement`UPDATE ${conflict} ${table} SET ${column} = ${value} WHERE ${column} ${pick('=', '=', '<>')} ${value}`,
  },
  {
    weight: 2,
    arbitrary: statement`INSERT ${conflict} INTO ${table} (k, a) VALUES (${value}, ${value}), (${value}, ${value})`,
  },
  {
    weight: 2,
    arbitrary: statement`INSERT INTO ${table} (k, a) VALUES (${value}, ${value}) ON CONFLICT DO UPDATE SET ${column} = ${value}`,
  },
  { weight: 2, arbitrary: statement`DELETE FROM ${table} WHERE ${column} = ${value}` },
  {
    weight: 4,
    arbitrary: statement`INSERT ${conflict} INTO ${table} (k, a) VALUES (${literal}, ${literal})`,
  },
  {
    weight: 5,
    arbitrary: fc.oneof(
      statement`INSERT ${conflict} INTO ${table} (k, b) VALUES (${value}, ${history})`,
      statement`INSERT ${conflict} INTO ${table} (k, b, c) VALUES (${value}, 1, ${small}), (${value}, ${history}, NULL)`,
      statement`INSERT ${conflict} INTO ${table} (k, b) SELECT k + ${small}, ${history} FROM ${table} LIMIT 3`,
      statement`UPDATE ${conflict} ${table} SET a = a ${pick('+', '-')} 1 WHERE ${readable} > 0 AND ${readable} < 9`,
      statement`UPDATE ${conflict} ${table} AS x SET b = (SELECT count(*) FROM ${table} y WHERE y.b < x.b) WHERE ${readable} > 0`,
    ),
  },
  statement`INSERT INTO ${virtualTable} (k, a) VALUES (${small}, 0)`,
  fc.oneof(
    statement`DELETE FROM ${table}`,
    statement`${ddl}`,
    statement`PRAGMA ${pick('defer_foreign_keys = 1', 'recursive_triggers = 0')}`,
  ),
);
