import { sql } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';

const migrations = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY, title TEXT DEFAULT 'none', n INTEGER DEFAULT 7);
   CREATE TABLE odd ("__proto__", "a""b", "order", "?", "x.y")`,
];
const open = () => openMemory({ migrations });
const refusal = (words: RegExp) =>
  expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(words) });

interface Draft {
  title?: string | null;
  n?: number;
}

describe('sql.values', () => {
  test('binds each value under its key, in whatever order a row has them', async () => {
    const db = await open();
    const drafts: Draft[] = [
      { title: "'); --", n: 1 },
      { n: 2, title: null },
    ];
    const insert = sql`INSERT INTO t ${sql.values(drafts)} RETURNING title, n`;
    expect(insert.params).toEqual(["'); --", 1, null, 2]);
    expect((await db.execute(insert)).rows).toEqual(drafts);
  });

  test('takes fragments, and leaves a column that is undefined its default', async () => {
    const db = await open();
    for (const row of [{ title: undefined, n: sql`1 + ${2}` }, {}])
      await db.execute(sql`INSERT INTO t ${sql.values(row)}`);
    expect(await db.query('SELECT title, n FROM t')).toEqual([
      { title: 'none', n: 3 },
      { title: 'none', n: 7 },
    ]);
  });

  test.each<[unknown, RegExp]>([
    [[], /no rows/],
    [[{}, {}], /no keys/],
    [[{ n: 1 }, { n: 2, title: 'a' }], /"title" is in rows\[1\].*in rows\[0\]/],
    [[{ n: 1 }, { n: undefined }], /"n" is in rows\[0\].*in rows\[1\]/],
    [{ n: 1, N: 2 }, /"n" and "N"/],
    [[[1, 2]], /not Array/],
    [new Map([['n', 1]]), /not Map/],
    [null, /not Null/],
  ])('refuses %j', (rows, words) => {
    expect(() => sql.values(rows as Draft)).toThrow(refusal(words));
  });

  test('more values than SQLite binds are sent to executeMany', async () => {
    const db = await open();
    const rows = Array.from({ length: 33_000 }, (_, n) => ({ n }));
    await expect(db.execute(sql`INSERT INTO t ${sql.values(rows)}`)).rejects.toThrow(/executeMany/);
  });
});

describe('sql.set', () => {
  test('sets null and fragments, and leaves out what is undefined', async () => {
    const db = await open();
    await db.execute('INSERT INTO t DEFAULT VALUES');
    const changes: Draft = { title: null, n: undefined };
    await db.execute(sql`UPDATE t SET ${sql.set(changes)} WHERE id = ${1}`);
    await db.execute(sql`UPDATE t SET ${sql.set({ n: sql`n + ${1}`, id: 5 })} WHERE id = ${1}`);
    expect(await db.query('SELECT * FROM t')).toEqual([{ id: 5, title: null, n: 8 }]);
  });

  test('refuses to set nothing, and what cannot be bound', async () => {
    expect(() => sql.set({ n: undefined })).toThrow(refusal(/Skip the UPDATE/));
    const db = await open();
    // @ts-expect-error A Date cannot be bound.
    const update = sql`UPDATE t SET ${sql.set({ n: new Date() })}`;
    await expect(db.execute(update)).rejects.toMatchObject({ code: 'INVALID_PARAMETERS' });
  });
});

test('any key is the name of one column', async () => {
  const db = await open();
  const rowOf = (value: number) =>
    Object.fromEntries(['__proto__', 'a"b', 'order', '?', 'x.y'].map((key) => [key, value]));
  const sum = () => db.queryOne('SELECT "__proto__" + "a""b" + "order" + "?" + "x.y" n FROM odd');
  await db.execute(sql`INSERT INTO odd ${sql.values(rowOf(1))}`);
  expect(await sum()).toEqual({ n: 5 });
  await db.execute(sql`UPDATE odd SET ${sql.set(rowOf(2))}`);
  expect(await sum()).toEqual({ n: 10 });
});

describe('a condition that fails before &&', () => {
  const isOn = false as boolean;

  test.each([
    sql`SELECT 'é' FROM t WHERE n ${isOn && sql`AND id`}`,
    sql`SELECT * FROM t ${isOn && sql`WHERE n`} ORDER BY id`,
    sql`SELECT 'é' FROM t WHERE ${isOn && sql`id AND`} n ${isOn && sql`AND id`}`,
    sql`UPDATE t SET n = 1 ${isOn && sql`, id = 2`}`,
  ])('is named where it breaks $sql', async (statement) => {
    const db = await open();
    await expect(db.execute(statement)).rejects.toMatchObject({
      code: 'SQLITE_ERROR',
      message: expect.stringContaining('${condition && sql`…`} binds false'),
    });
  });

  test('is not blamed for another slip, and a boolean is still a value', async () => {
    const db = await open();
    await expect(db.query(sql`SELECT * FROM t WHERE n = ${1} ODER BY id`)).rejects.toThrow(
      /syntax error$/,
    );
    expect(await db.queryOne(sql`SELECT ${false} AS n`)).toEqual({ n: 0 });
  });
});
