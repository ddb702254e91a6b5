import { act, waitFor } from '@testing-library/react';
import { sql, useInfiniteQuery, type Database } from 'react-live-sqlite';
import { describe, expect, test } from 'vitest';
import { createRandom } from '../support/random.js';
import { numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { blockDatabase, renderWith } from './rendering.js';

const migrations = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY); ${numbers(20)} INSERT INTO t SELECT i * 10 FROM n`,
];
type Item = { id: number };
type Cursor = { before?: number; from?: number };

const upTo = (before?: number) =>
  sql`SELECT * FROM (SELECT id FROM t WHERE id < ${before!} ORDER BY id DESC LIMIT 3) ORDER BY id`;
const cursors = {
  query: ({ before, from }: Cursor) =>
    from === undefined
      ? upTo(before)
      : sql`SELECT id FROM t WHERE id >= ${from} ORDER BY id LIMIT 3`,
  initialPageParam: { from: 100 },
  getPreviousPageParam: (page: Item[]) => page[0] && { before: page[0].id },
  getNextPageParam: (page: Item[]) => page[0] && { from: page.at(-1)!.id + 1 },
};
const offsets = {
  query: (skip: number) => sql`SELECT id FROM t ORDER BY id LIMIT 3 OFFSET ${skip}`,
  initialPageParam: 9,
  getPreviousPageParam: (_: Item[], __: Item[][], skip: number) =>
    skip > 0 ? Math.max(0, skip - 3) : null,
  getNextPageParam: (page: Item[], _: Item[][], skip: number) => page[2] && skip + 3,
};
/** Its previous page is a guess, which holds only while the keys are evenly spaced. */
const guesses = {
  query: (from: number) => sql`SELECT id FROM t WHERE id >= ${from} ORDER BY id LIMIT 3`,
  initialPageParam: 100,
  getPreviousPageParam: (_: Item[], __: Item[][], from: number) => (from > 0 ? from - 30 : null),
  getNextPageParam: (page: Item[]) => page[2] && page[2].id + 1,
};
const chat = {
  query: ({ before, from }: Cursor) =>
    from === undefined ? upTo(before) : sql`SELECT id FROM t WHERE id >= ${from} ORDER BY id`,
  initialPageParam: { before: Infinity },
  getAnchorPageParam: (page: Item[]) => ({ from: page[0]!.id }),
  getPreviousPageParam: (page: Item[]) => page[0] && { before: page[0].id },
};

async function mount(db: Database, paging: object) {
  const useList = () => useInfiniteQuery<Item, Cursor>(paging as typeof cursors);
  const list = {
    shown: [] as number[][],
    now: undefined as never as ReturnType<typeof useList>,
    back: () => act(() => list.now.fetchPreviousPage()),
    on: () => act(() => list.now.fetchNextPage()),
    expect: (first: number, last: number) =>
      waitFor(async () => {
        const rows = await db.query<Item>(
          sql`SELECT id FROM t WHERE id BETWEEN ${first} AND ${last}`,
        );
        expect(list.now.data?.pages.flat()).toEqual(rows);
      }),
  };
  function List() {
    list.now = { ...useList() };
    if (list.now.data) list.shown.push(list.now.data.pages.flat().map(({ id }) => id));
    return null;
  }
  renderWith(db, <List />);
  await waitFor(() => expect(list.now.isSuccess).toBe(true));
  return list;
}

describe.each(Object.entries({ cursors, offsets, guesses }))('with %s', (_, paging) => {
  test('it pages both ways, and maxPages drops the other end', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, { ...paging, maxPages: 3 });
    expect(list.now.hasPreviousPage).toBe(true);
    const unblock = await blockDatabase(db);
    const fetches = [list.now.fetchPreviousPage(), list.now.fetchPreviousPage()];
    await waitFor(() => expect(list.now.isFetchingPreviousPage).toBe(true));
    expect([list.now.isFetchingNextPage, list.now.isRefetching]).toEqual([false, false]);
    await act(() => Promise.all([unblock(), ...fetches]));
    await list.expect(70, 120);
    await list.on();
    await list.expect(70, 150);
    await list.on();
    await list.expect(100, 180);
    for (let i = 0; i < 3; i++) await list.back();
    await list.expect(10, 90);
    await act(() => list.now.refetch());
    await list.expect(10, 90);
  });

  test('under random writes and paging, each render shows a run of one committed state', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, { ...paging, maxPages: 4 });
    const random = createRandom(7);
    const states: string[] = [];
    const record = async () =>
      states.push(`,${(await db.query<Item>('SELECT id FROM t')).map(({ id }) => id).join()},`);
    await record();
    for (let step = 0; step < 60; step++) {
      const paged =
        step % 3 === 0 && (random(2) ? list.now.fetchNextPage() : list.now.fetchPreviousPage());
      const id = 5 * (1 + random(40));
      await db.execute(
        random(2) ? sql`REPLACE INTO t VALUES (${id})` : sql`DELETE FROM t WHERE id = ${id}`,
      );
      await record();
      await paged;
    }
    const runs = [...new Set(list.shown.map((ids) => `,${ids.join()},`))];
    expect(runs.length).toBeGreaterThan(10);
    expect(runs.filter((run) => !states.some((state) => state.includes(run)))).toEqual([]);
  });
});

test('a list whose loaded rows all go starts again', async () => {
  const db = await openMemory({ migrations });
  const list = await mount(db, { ...cursors, maxPages: 1 });
  await list.on();
  await list.expect(130, 150);
  await db.execute('DELETE FROM t WHERE id > 120');
  await list.expect(100, 120);
});

test('a chat keeps its loaded messages as new ones arrive, and as the newest go', async () => {
  const db = await openMemory({ migrations });
  const list = await mount(db, chat);
  await list.expect(180, 200);
  await db.execute('INSERT INTO t VALUES (210)');
  await list.expect(180, 210);
  await list.back();
  await db.execute(`${numbers(10)} INSERT INTO t SELECT 300 + i FROM n`);
  await list.expect(150, 310);
  await db.execute('DELETE FROM t WHERE id >= 180');
  await list.expect(120, 170);
  await db.execute('INSERT INTO t VALUES (NULL)');
  await list.expect(120, 171);
  expect(list.now.hasNextPage).toBe(false);
});

test('a chat that asks SQL whether there are older messages pages back to its first', async () => {
  const db = await openMemory({ migrations });
  const list = await mount(db, {
    ...chat,
    query: (cursor: Cursor) =>
      sql`SELECT id, id > (SELECT min(id) FROM t) AS hasOlder FROM (${chat.query(cursor)})`,
    getPreviousPageParam: ([first]: (Item & { hasOlder: number })[]) =>
      first?.hasOlder ? { before: first.id } : undefined,
  });
  await db.execute('DELETE FROM t WHERE id = 190');
  for (let i = 0; i < 6; i++) await list.back();
  expect([list.shown.at(-1)!.length, list.now.hasPreviousPage]).toEqual([19, false]);
});

test('a chat that starts empty keeps every message', async () => {
  const db = await openMemory({ migrations: [...migrations, 'DELETE FROM t'] });
  const list = await mount(db, chat);
  for (let id = 1; id < 6; id++) {
    await db.execute(sql`INSERT INTO t VALUES (${id})`);
    await list.expect(1, id);
  }
});

test('what getPreviousPageParam throws is the error', async () => {
  const db = await openMemory({ migrations });
  const getPreviousPageParam = (page: Item[]) => ({ before: page[0]!.id });
  const list = await mount(db, { ...cursors, getPreviousPageParam });
  await db.execute('DELETE FROM t');
  await waitFor(() => expect(list.now.error).toBeInstanceOf(TypeError));
  expect([list.now.hasPreviousPage, list.now.isFetchPreviousPageError]).toEqual([false, false]);
});

describe('where a short page is taken for the end', () => {
  const isFull = (page: Item[]) => page.length >= 3;

  test('a delete in the newest page of a chat hides no older one', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, {
      ...chat,
      getPreviousPageParam: (page: Item[]) => (isFull(page) ? { before: page[0]!.id } : null),
    });
    await list.back();
    await list.back();
    await act(() => db.execute('DELETE FROM t WHERE id = 190'));
    await list.expect(120, 200);
  });

  test('a list that was paged back to its start, and loses a row there, pages on', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, {
      ...cursors,
      initialPageParam: { from: 0 },
      getNextPageParam: (page: Item[]) => (isFull(page) ? { from: page.at(-1)!.id + 1 } : null),
      maxPages: 1,
    });
    await list.on();
    await list.back();
    await act(() => db.execute('DELETE FROM t WHERE id = 20'));
    await list.expect(10, 40);
    expect(list.now.hasNextPage).toBe(true);
  });

  test('paging off the end stops there', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, { ...offsets, initialPageParam: 17, maxPages: 1 });
    await list.on();
    await waitFor(() => expect(list.now.data?.pages).toEqual([[]]));
    expect(list.now.hasNextPage).toBe(false);
  });
});
