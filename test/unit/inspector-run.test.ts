import type { Database, DatabaseOptions } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { explainSql } from '../../inspector/run/explain-sql.js';
import type { LiveResult } from '../../inspector/run/outcome.js';
import { runSql } from '../../inspector/run/run-sql.js';
import type { StatementError } from '../../inspector/run/statement-error.js';
import { cellOf, windowSql } from '../../inspector/sql/result-sql.js';
import { column } from '../support/results.js';
import { openMemory } from '../support/targets.js';

const { signal } = new AbortController();
const migrations = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT UNIQUE);
   INSERT INTO t VALUES (1, 'b'), (2, 'c'), (3, 'a')`,
];
const open = (options?: DatabaseOptions) => openMemory({ migrations, ...options });

/** The outcome, with its columns and rows as one table. */
async function run(db: Database, text: string) {
  const { result, ...outcome } = await runSql(db, text, signal);
  let table: unknown[][] | undefined;
  if (result?.kind === 'fixed') {
    table = [result.columns, ...result.rows.map((row) => result.columns.map((name) => row[name]))];
  } else if (result?.kind === 'live') {
    const { columns } = result.query;
    table = [
      columns,
      ...result.firstWindow.map((row) => columns.map((_, at) => cellOf(row, at).value)),
    ];
  }
  return { ...outcome, kind: result?.kind, table };
}

test.each([
  ['SELECT name FROM t ORDER BY id DESC; -- done', 'live', [['name'], ['a'], ['c'], ['b']]],
  [
    'SELECT a.id, b.id FROM t a, t b WHERE a.id = b.id + 2',
    'live',
    [
      ['id', 'id'],
      [3, 1],
    ],
  ],
  ['SELECT * FROM t WHERE 0 /* never closed', 'live', [['id', 'name']]],
  ["values (';')", 'live', [['column1'], [';']]],
  [
    'WITH n (i) AS (SELECT 5) SELECT i, 1 FROM n',
    'live',
    [
      ['i', '1'],
      [5, 1],
    ],
  ],
  ['SELECT 1; SELECT 2 AS two', 'live', [['two'], [2]]],
  ['PRAGMA user_version;', 'fixed', [['user_version'], [1]]],
])('a client that may only read runs %s', async (text, kind, table) => {
  expect(await run(await open({ readOnly: true }), text)).toMatchObject({ kind, table });
});

test('a write runs once, and gives its changes and rows', async () => {
  const db = await open();
  expect(
    await run(db, 'WITH n AS (SELECT 10) UPDATE t SET id = id + 10 WHERE id = 1 RETURNING id'),
  ).toEqual({ kind: 'fixed', changes: 1, table: [['id'], [11]] });
  expect(await run(db, 'CREATE TABLE u (a)')).toEqual({});
  expect(await run(db, 'VACUUM')).toEqual({});
  expect((await run(db, 'EXPLAIN DELETE FROM t')).table![0]).toContain('opcode');
  expect(await column(db, 'SELECT id FROM t ORDER BY id')).toEqual([2, 3, 11]);
});

test.each([
  ['DELETE FROM t WHERE id > 1; SELECT count(*) AS n FROM t', 'live', 1, 1],
  ['BEGIN; DELETE FROM t WHERE id > 1; SELECT count(*) AS n FROM t; COMMIT;', 'live', 1, 1],
  ['BEGIN; DELETE FROM t; SELECT count(*) AS n FROM t; ROLLBACK', 'fixed', 0, 3],
  ['SELECT count(*) AS n FROM t; DELETE FROM t', 'fixed', 3, 0],
  ['CREATE TABLE u AS SELECT 7 AS n; SELECT * FROM u; DROP TABLE u', 'fixed', 7, 3],
  ['PRAGMA foreign_keys=OFF; BEGIN; DELETE FROM t; END; SELECT count(*) AS n FROM t', 'live', 0, 0],
  [
    `CREATE TRIGGER x AFTER DELETE ON t BEGIN DELETE FROM t WHERE CASE id WHEN 2 THEN 1 END; END;
     DELETE FROM t WHERE id = 1; SELECT count(*) AS n FROM t`,
    'live',
    1,
    1,
  ],
])('a script shows its last rows: %s', async (text, kind, shown, left) => {
  const db = await open();
  expect(await run(db, text)).toMatchObject({ kind, table: [['n'], [shown]] });
  expect(await column(db, 'SELECT count(*) FROM t')).toEqual([left]);
});

test('a script is said to be rolled back only if it kept nothing', async () => {
  const db = await open();
  const trial = 'BEGIN; SAVEPOINT s; DELETE FROM t; RELEASE s; SELECT * FROM t; ROLLBACK';
  expect(await run(db, trial)).toMatchObject({ isRolledBack: true });
  expect(await run(db, `BEGIN; DELETE FROM t WHERE id = 1; COMMIT; ${trial}`)).toMatchObject({
    isRolledBack: false,
    table: undefined,
  });
  expect(await column(db, 'SELECT count(*) FROM t')).toEqual([2]);
});

test.each([
  'BEGIN; ALTER TABLE t ADD age DEFAULT 9; SELECT * FROM t; ROLLBACK',
  'ALTER TABLE t ADD age DEFAULT 9; SELECT * FROM t; ALTER TABLE t DROP age',
])('rows keep a column that their table has lost since: %s', async (text) => {
  const { table } = await run(await open(), text);
  expect(table![0]).toEqual(['id', 'name', 'age']);
});

test.each([
  ["SELECT 'é😀', «nope» FROM t"],
  ['SELECT * FROM «gone»'],
  ['DELETE FROM t; SELECT id FROM t a «b»'],
  ["DELETE FROM t; «SELECT json('{')»"],
  ["DELETE FROM t WHERE id = 1; «INSERT INTO t VALUES (9, 'a')»; SELECT 1"],
  ['SAVEPOINT s; DELETE FROM t;\n-- why\nSELECT «nope»; RELEASE s'],
  ["SAVEPOINT s; «INSERT INTO t VALUES (9, 'a')»; RELEASE s"],
  ['«SELECT * FROM t WHERE id = ?»'],
])('an error changes nothing, and is placed: %s', async (marked) => {
  const db = await open();
  const text = marked.replace(/[«»]/g, '');
  const { from, to } = (await run(db, text).catch((error) => error)) as StatementError;
  expect(`${text.slice(0, from)}«${text.slice(from, to)}»${text.slice(to)}`).toBe(marked);
  expect(await column(db, 'SELECT count(*) FROM t')).toEqual([3]);
});

test('a window is sorted by whole values, and holds only the start of long ones', async () => {
  const db = await open();
  const text = `SELECT printf('%.*c', 999, 'x') || name, id, zeroblob(5000) FROM t`;
  const { query } = (await runSql(db, text, signal)).result as LiveResult;
  const rows = await db.query(windowSql(query, { column: 0, direction: 'descending' }), [1]);
  expect(rows.map((row) => cellOf(row, 1).value)).toEqual([1, 3]);
  expect(cellOf(rows[0]!, 0)).toEqual({ value: 'x'.repeat(256), fullBytes: 1000 });
  expect(cellOf(rows[0]!, 2)).toEqual({ value: new Uint8Array(256), fullBytes: 5000 });
});

test('a plan is a tree, takes parameters, and runs nothing', async () => {
  const db = await open();
  const text = 'DELETE FROM t WHERE id IN (SELECT length(name) FROM t) OR id = :id';
  const { result } = await explainSql(db, text, signal);
  expect(JSON.stringify(result)).toMatch(/SUBQUERY \d+","steps":\[\{"detail":"SCAN t/);
  expect(await column(db, 'SELECT count(*) FROM t')).toEqual([3]);
});
