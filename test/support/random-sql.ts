// Generators of schemas, queries and writes over three small tables. The values are few and alike,
// so that keys collide, and affinities and collations decide what is equal.

import fc from 'fast-check';
import type { Param } from 'react-live-sqlite/core';

export const TABLES = ['t0', 't1', 't2'];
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
  pick(
    'SELECT RAISE(IGNORE)',
    `SELECT RAISE(FAIL, 'no') FROM t1 WHERE a = 2`,
    `SELECT RAISE(ROLLBACK, 'no') FROM t2 WHERE b = 3`,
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
  pick('ANALYZE', 'DROP VIEW v', 'CREATE VIEW v AS SELECT k, b AS a FROM t2'),
);

export const schema = fc
  .tuple(...TABLES.map(createTable), fc.array(ddl, { minLength: 2, maxLength: 7 }))
  .map((statements) => [...statements.flat(), 'CREATE VIEW v AS SELECT k, a FROM t1']);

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
  fc.oneof(
    statement`DELETE FROM ${table}`,
    statement`${ddl}`,
    statement`PRAGMA ${pick('defer_foreign_keys = 1', 'recursive_triggers = 0')}`,
  ),
);
