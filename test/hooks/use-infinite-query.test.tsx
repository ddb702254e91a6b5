import { act, waitFor } from '@testing-library/react';
import { sql, useInfiniteQuery, type Database } from 'react-live-sqlite';
import { describe, expect, test } from 'vitest';
import { createRandom } from '../support/random.js';
import { column, numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { blockDatabase, expectLiveQueries, renderWith } from './rendering.js';

const SIZE = 3;
const migrations = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY); ${numbers(10)} INSERT INTO t SELECT i * 10 FROM n`,
];
type Item = { id: number };

const keyset = {
  query: (after: number) => sql`SELECT id FROM t WHERE id > ${after} ORDER BY id LIMIT ${SIZE}`,
  initialPageParam: 0,
  getNextPageParam: (page: Item[]) => (page.length === SIZE ? page.at(-1)!.id : undefined),
};
const offset = {
  query: (skip: number) => sql`SELECT id FROM t ORDER BY id LIMIT ${SIZE} OFFSET ${skip}`,
  initialPageParam: 0,
  getNextPageParam: (page: Item[], pages: Item[][]) =>
    page.length === SIZE ? pages.length * SIZE : null,
};

async function mount(db: Database, paging: typeof keyset | typeof offset, pages = 1) {
  const shown: Item[][] = [];
  const list = {
    shown,
    ids: () => shown.at(-1)?.map(({ id }) => id),
    now: undefined as never as ReturnType<typeof useList>,
  };
  const useList = () => useInfiniteQuery<Item>(paging);
  function List() {
    list.now = { ...useList() };
    if (list.now.data) shown.push(list.now.data.pages.flat());
    return null;
  }
  renderWith(db, <List />);
  await waitFor(() => expect(list.now.isSuccess).toBe(true));
  for (let page = 1; page < pages; page++) await act(() => list.now.fetchNextPage());
  return list;
}

describe.each(Object.entries({ keyset, offset }))('with %s paging', (_, paging) => {
  test('it loads page after page, once each, up to the last', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, paging);
    expect([list.ids(), list.now.hasNextPage]).toEqual([[10, 20, 30], true]);

    const unblock = await blockDatabase(db);
    const fetches = [list.now.fetchNextPage(), list.now.fetchNextPage()];
    await waitFor(() => expect(list.now.isFetchingNextPage).toBe(true));
    await act(() => Promise.all([unblock(), ...fetches]));
    expect([list.now.data!.pages.length, list.now.isFetchingNextPage]).toEqual([2, false]);

    for (let i = 0; i < 4; i++) await act(() => list.now.fetchNextPage());
    expect([list.ids()!.length, list.now.data!.pages.length, list.now.hasNextPage]).toEqual([
      10,
      4,
      false,
    ]);
    await act(() => list.now.refetch());
    expect(list.ids()).toHaveLength(10);
    await expectLiveQueries(db, 4);
  });

  test('a row that an insert pushes to the next page stays the same object', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, paging, 3);
    const before = list.shown.at(-1)!;
    await db.execute('INSERT INTO t VALUES (15)');
    await waitFor(() => expect(list.ids()).toEqual([10, 15, 20, 30, 40, 50, 60, 70, 80]));
    expect(list.shown.at(-1)!.filter((row) => !before.includes(row))).toEqual([{ id: 15 }]);
    await expectLiveQueries(db, 3);
  });

  test('under random writes, every render shows the start of one committed state', async () => {
    const db = await openMemory({ migrations });
    const list = await mount(db, paging, 2);
    const random = createRandom(5);
    const states = [await column(db, 'SELECT id FROM t ORDER BY id')];
    for (let step = 0; step < 80; step++) {
      if (step % 25 === 24) void list.now.fetchNextPage();
      const id = 1 + random(40);
      const isThere = states.at(-1)!.includes(id);
      const [, read] = await db.batch([
        isThere ? sql`DELETE FROM t WHERE id = ${id}` : sql`INSERT INTO t VALUES (${id})`,
        'SELECT id FROM t ORDER BY id',
      ]);
      states.push(read!.rows.map((row) => row.id));
    }
    const count = () => list.now.data!.pages.length * SIZE;
    await waitFor(() => expect(list.ids()).toEqual(states.at(-1)!.slice(0, count())));
    expect(count()).toBeGreaterThan(2 * SIZE);

    let at = 0;
    for (const rows of list.shown) {
      const ids = rows.map(({ id }) => id).join();
      at = states.findIndex((state, i) => i >= at && state.slice(0, rows.length).join() === ids);
      expect(at, ids).not.toBe(-1);
    }
  });
});

test('a page that fails is an error until it can be read', async () => {
  const db = await openMemory({ migrations });
  const list = await mount(db, keyset, 2);
  await db.execute('ALTER TABLE t RENAME TO gone');
  await waitFor(() => expect(list.now.error).toMatchObject({ code: 'SQLITE_ERROR' }));
  expect([list.now.data, list.now.hasNextPage]).toEqual([undefined, false]);
  await db.execute('ALTER TABLE gone RENAME TO t');
  await waitFor(() => expect(list.now.data?.pageParams).toEqual([0, 30]));
});

test('what getNextPageParam throws is the error, until it no longer does', async () => {
  const db = await openMemory({ migrations });
  const list = await mount(db, { ...keyset, getNextPageParam: (page: Item[]) => page.at(-1)!.id });
  await db.execute('DELETE FROM t');
  await waitFor(() => expect(list.now.error).toBeInstanceOf(TypeError));
  await db.execute('INSERT INTO t VALUES (5)');
  await waitFor(() => expect(list.now.data?.pages).toEqual([[{ id: 5 }]]));
});

test('isFetchNextPageError is for a failed fetchNextPage, and for no later error', async () => {
  const db = await openMemory({ migrations });
  const query = (after: number) => (after < 60 ? keyset.query(after) : sql`SELECT nope`);
  const list = await mount(db, { ...keyset, query }, 2);
  const flags = () => [list.now.isError, list.now.isFetchNextPageError];
  await db.execute('ALTER TABLE t RENAME TO gone');
  await waitFor(() => expect(flags()).toEqual([true, false]));
  await db.execute('ALTER TABLE gone RENAME TO t');
  await waitFor(() => expect(flags()).toEqual([false, false]));
  await act(() => list.now.fetchNextPage());
  expect(flags()).toEqual([true, true]);
});

test('a schema change, and then an import, reach every loaded page at once', async () => {
  const db = await openMemory({ migrations });
  const list = await mount(db, keyset, 2);
  const backup = await db.export();
  await db.executeScript(
    'ALTER TABLE t RENAME TO old; CREATE VIEW t AS SELECT id + 1 AS id FROM old',
  );
  await waitFor(() => expect(list.ids()).toEqual([11, 21, 31, 41, 51, 61]));
  await db.execute('DELETE FROM old WHERE id = 20');
  await waitFor(() => expect(list.ids()).toEqual([11, 31, 41, 51, 61, 71]));
  await db.import(backup);
  await waitFor(() => expect(list.ids()).toEqual([10, 20, 30, 40, 50, 60]));
  expect(list.shown.filter((rows) => new Set(rows.map(({ id }) => id % 10)).size > 1)).toEqual([]);
});
