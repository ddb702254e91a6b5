import { sql } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { watching } from '../support/watching.js';

const vector = (...values: number[]) => new Float32Array(values);

test('the three distances are least for the nearest', async () => {
  const db = await openMemory();
  const between = async (a: Float32Array | null, b: Float32Array) =>
    Object.values(
      (await db.queryOne(
        'SELECT vec_distance_cosine(?1, ?2), vec_distance_l2(?1, ?2), vec_distance_dot(?1, ?2)',
        [a, b],
      ))!,
    );
  expect(await between(vector(3, 4), vector(9, 0, 8, 9).subarray(1, 3))).toEqual([
    expect.closeTo(0.2),
    5,
    -32,
  ]);
  expect(await between(vector(1), vector(-2))).toEqual([2, 3, 2]);
  expect(await between(vector(0, 0), vector(3, 4))).toEqual([1, 5, 0]);
  expect(await between(vector(NaN), vector(1))).toEqual([Infinity, Infinity, Infinity]);
  expect(await between(null, vector(1))).toEqual([null, null, null]);
});

test.each([
  [vector(1, 2, 3), /differ in length, with 3 and 2/],
  [new Uint8Array(7), /argument 1 has 7 bytes/],
  ['[1, 2]', /no blob.*Float32Array/],
])('what is no vector of that length is an error', async (wrong, cause) => {
  const db = await openMemory();
  await expectCode(
    db.query(sql`SELECT vec_distance_l2(${wrong}, ${vector(1, 2)})`),
    'SQLITE_ERROR',
    cause,
  );
});

test('the nearest neighbours are a live query, wherever in a page their bytes lie', async () => {
  const db = await openMemory({ migrations: ['CREATE TABLE t (name, v)'] });
  const add = 'INSERT INTO t VALUES (?, ?)';
  await db.executeMany(
    add,
    ['a', 'bb', 'ccc', 'dddd'].map((name) => [name, vector(name.length, 1)]),
  );
  const live = await watching(
    db,
    sql`SELECT name FROM t ORDER BY vec_distance_l2(v, ${vector(2.9, 1)}) LIMIT 2`,
  );
  await db.execute(add, ['new', vector(2.8, 1.2)]);
  expect(live.results.map((rows) => rows.map(({ name }) => name))).toEqual([
    ['ccc', 'bb'],
    ['ccc', 'new'],
  ]);
});

test('REGEXP searches as JavaScript does, and keeps a bad pattern out of its error', async () => {
  const db = await openMemory();
  const cases = [
    ['abc', '^a.c$', 1],
    ['ABC', 'b', 0],
    ['ABC', '(?i)b', 1],
    ['é😀', '^\\p{L}.$', 1],
    ['a-b', 'a\\-b', 1],
    [120, '^12', 1],
    ['', '^$', 1],
    [null, 'a', null],
  ];
  for (const [text, pattern, result] of cases) {
    expect(await column(db, sql`SELECT ${text!} REGEXP ${pattern!}`), `${pattern}`).toEqual([
      result,
    ]);
  }
  const error = await expectCode(
    db.query(sql`SELECT 'a' REGEXP ${'(secret'}`),
    'SQLITE_ERROR',
    /not a valid/,
  );
  expect(error.message).not.toContain('secret');
});

test('COLLATE human sorts as a dictionary does, and finds only the same text equal', async () => {
  const db = await openMemory();
  const sorted = ['apple', 'Apple', 'Banana', 'éclair', 'file 02', 'file 2', 'file 10', 'Zoë'];
  await db.execute('CREATE TABLE t (v TEXT UNIQUE COLLATE human)');
  await db.executeMany(
    'INSERT INTO t VALUES (?)',
    sorted.toReversed().map((v) => [v]),
  );
  await db.import(await db.export());
  expect(await column(db, 'SELECT v FROM t ORDER BY v')).toEqual(sorted);
});
