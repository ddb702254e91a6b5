// What a write costs, counted and not timed.

import { sql, type Statement } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column, numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { runsDuring, watching } from '../support/watching.js';

const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

test.each([
  ['a rowid', '(k INTEGER PRIMARY KEY, shown, unread)', 'i'],
  ['a text key', '(k TEXT PRIMARY KEY, shown, unread)', `'key-' || i`],
  [
    'a NOCASE key without a rowid',
    '(shown, unread, k TEXT COLLATE NOCASE PRIMARY KEY) WITHOUT ROWID',
    `'Key-' || i`,
  ],
  ['a blob key', '(k BLOB UNIQUE, shown, unread)', 'CAST(CAST(i AS TEXT) AS BLOB)'],
  ['an index that is not unique', '(k, shown, unread); CREATE INDEX by_k ON t (k)', 'i'],
])(
  'among 500 lookups by %s, a write runs only those that it touches',
  async (_, definition, key) => {
    const db = await openMemory({
      migrations: [
        `CREATE TABLE t ${definition}; ${numbers(500)} INSERT INTO t (k) SELECT ${key} FROM n`,
      ],
    });
    const keys = await column(db, 'SELECT k FROM t');
    await Promise.all(keys.map((k) => watching(db, sql`SELECT shown FROM t WHERE k = ${k!}`)));
    const runs = (statement: Statement) => runsDuring(db, () => db.execute(statement));
    expect(await runs(sql`UPDATE t SET shown = 1 WHERE k = ${keys[7]!}`)).toBe(1);
    expect(await runs('UPDATE t SET unread = 1')).toBe(0);
    expect(await runs('INSERT INTO t (k) VALUES (9999)')).toBe(0);
    expect(await runs(sql`DELETE FROM t WHERE k = ${keys[8]!}`)).toBe(1);
  },
);

test('an update to a column that no query reads runs none, however large it is', async () => {
  const db = await openMemory({
    migrations: [
      `CREATE TABLE t (id INTEGER PRIMARY KEY, shown, unread); CREATE INDEX unused ON t (unread);
       CREATE VIEW v AS SELECT * FROM t; ${numbers(5_000)} INSERT INTO t (id) SELECT i FROM n`,
    ],
  });
  for (const query of [
    'SELECT id, shown FROM t',
    'SELECT sum(shown) FROM v',
    'SELECT shown FROM t WHERE id = 1',
  ]) {
    await watching(db, query);
  }
  const many = () =>
    db.executeMany(
      'UPDATE t SET unread = 2 WHERE id = ?',
      range(5_000).map((id) => [id]),
    );
  expect(await runsDuring(db, () => db.execute('UPDATE t SET unread = 1'))).toBe(0);
  expect(await runsDuring(db, many)).toBe(0);
  expect(await runsDuring(db, () => db.execute('UPDATE t SET shown = 1 WHERE id = 2'))).toBe(2);
});

test('writes that wait together share a commit', async () => {
  const db = await openMemory({ migrations: ['CREATE TABLE t (v)'] });
  await watching(db, 'SELECT count(*) FROM t');
  const burst = () =>
    Promise.all(range(300).map((v) => db.execute('INSERT INTO t VALUES (?)', [v])));
  expect(await runsDuring(db, burst)).toBeLessThan(100);
});

test('iterating over a million rows takes no more memory, even when the loop writes', async () => {
  const db = await openMemory({ migrations: ['CREATE TABLE t (v)'] });
  const { heapBytes } = await db.stats();
  let count = 0;
  for await (const { i } of db.iterate(
    `${numbers(1_000_000)} SELECT i, printf('%040d', i) AS text FROM n`,
  )) {
    if (i === ++count && i === 500_000) await db.execute('INSERT INTO t VALUES (1)');
  }
  expect(count).toBe(1_000_000);
  expect(await db.stats()).toMatchObject({ heapBytes });
});
