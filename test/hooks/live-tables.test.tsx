import { QueryClient, useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { fireEvent } from '@testing-library/react';
import type { Database } from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { column, deferred } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { expectText, migrations, renderInApp } from './rendering.js';

const add = (db: Database) => db.execute(`INSERT INTO todos (title) VALUES ('x')`);

/** A count of the todos, whose fetches can be held between their read and their end. */
async function setUp() {
  const db = await openMemory({ migrations: [...migrations, 'CREATE TABLE lists (name)'] });
  const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } });
  const state = { fetches: 0, gate: undefined as (() => Promise<void>) | undefined };
  const read = async (text: string) => {
    state.fetches++;
    const [value] = await column(db, text);
    await state.gate?.();
    return value;
  };
  /** Resolves once the next fetch has read, with a way to let it end. */
  const holdNext = () =>
    new Promise<() => void>((onHeld) => {
      state.gate = () => {
        const end = deferred();
        state.gate = undefined;
        onHeld(() => end.resolve());
        return end.promise;
      };
    });
  const count = (liveTables: unknown = ['todos']) => ({
    queryKey: ['count'],
    queryFn: () => read('SELECT count(*) FROM todos'),
    meta: liveTables ? { liveTables } : undefined,
  });
  function Count({ tables }: { tables?: unknown }) {
    return `${useQuery(count(tables)).data}`;
  }
  const isInvalidated = () => queryClient.getQueryState(['count'])?.isInvalidated;
  const render = (ui: React.ReactNode) => renderInApp(queryClient, db, ui);
  return { db, queryClient, state, read, holdNext, count, Count, isInvalidated, render };
}

test('a query is fetched again for its own tables only, and follows its meta', async () => {
  const { db, state, Count, isInvalidated, render } = await setUp();
  const { container, rerender } = render(<Count />);
  await expectText(container, '2');
  await db.execute(`INSERT INTO lists VALUES ('x')`);
  await add(db);
  await expectText(container, '3');
  expect(state.fetches).toBe(2);

  rerender(<Count tables={['lists']} />);
  await expect.poll(() => [state.fetches, isInvalidated()]).toEqual([3, false]);
  await add(db);
  expect(state.fetches).toBe(3);
  await db.execute(`INSERT INTO lists VALUES ('y')`);
  await expectText(container, '4');
});

test('from its first fetch on, a burst shows results as it goes, and ends on the last', async () => {
  const { db, state, holdNext, Count, render } = await setUp();
  let held = holdNext();
  const { container } = render(<Count />);
  for (const shown of ['2', '4', '6']) {
    const release = await held;
    await add(db);
    await add(db);
    held = holdNext();
    release();
    await expectText(container, shown);
  }
  (await held)();
  await expectText(container, '8');
  expect(state.fetches).toBe(4);
});

test('an inactive query is invalidated and not fetched, during a prefetch too', async () => {
  const { db, queryClient, state, holdNext, count, isInvalidated, render } = await setUp();
  render(null);
  await queryClient.prefetchQuery(count());
  await add(db);
  expect(isInvalidated()).toBe(true);
  const [held, fetched] = [holdNext(), queryClient.fetchQuery(count())];
  const release = await held;
  await add(db);
  release();
  expect([await fetched, isInvalidated(), state.fetches]).toEqual([3, true, 2]);
  expect(await queryClient.fetchQuery(count())).toBe(4);
});

test.each(['ended', 'begun'])('a fetch that had %s before the provider is redone', async (how) => {
  const { db, queryClient, holdNext, count, Count, render } = await setUp();
  const [held, fetched] = [holdNext(), queryClient.prefetchQuery(count())];
  const release = await held;
  if (how === 'ended') await (release(), fetched);
  await add(db);
  const { container } = render(<Count />);
  release();
  await expectText(container, '3');
});

test.each(['during', 'just before'])(
  'a commit %s fetchNextPage reaches all pages',
  async (when) => {
    const { db, read, holdNext, render } = await setUp();
    function Pages() {
      const { data, fetchNextPage } = useInfiniteQuery({
        queryKey: ['pages'],
        queryFn: ({ pageParam }) => read(`SELECT title FROM todos WHERE id = ${pageParam}`),
        initialPageParam: 1,
        getNextPageParam: (_page, _pages, last) => last + 1,
        meta: { liveTables: ['todos'] },
      });
      return <button onClick={() => fetchNextPage()}>{data?.pages.join()}</button>;
    }
    const button = await render(<Pages />).findByText('a');
    const steps = [() => fireEvent.click(button), () => db.execute('UPDATE todos SET title = id')];
    if (when !== 'during') steps.reverse();
    const held = holdNext();
    await steps[0]!();
    const release = await held;
    await steps[1]!();
    release();
    await expectText(button, '1,2');
  },
);

test('an observer without meta neither ends it nor makes it loop', async () => {
  const { db, state, Count, render } = await setUp();
  const { container } = render([<Count key="with" />, <Count key="without" tables={null} />]);
  await expectText(container, '22');
  await add(db);
  await expectText(container, '33');
  expect(state.fetches).toBe(2);
});

test('its tables are let go when it leaves the cache, and when the provider unmounts', async () => {
  const { db, queryClient, count, render } = await setUp();
  const { unmount } = render(null);
  const tracked = async () => (await db.stats()).trackedTables.sort();
  await queryClient.prefetchQuery(count());
  await queryClient.prefetchQuery({ ...count(['lists']), queryKey: ['other'] });
  expect(await tracked()).toEqual(['lists', 'todos']);
  queryClient.removeQueries({ queryKey: ['other'] });
  unmount();
  await expect.poll(tracked).toEqual([]);
});

test('what is no table name is warned of once, and harms nothing', async () => {
  const warned = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warned.mockRestore());
  const { db, Count, render } = await setUp();
  const { container } = render(<Count tables={[{ name() {} }, 'todos']} />);
  await expectText(container, '2');
  await add(db);
  await expectText(container, '3');
  expect(warned).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('meta.liveTables'));
});
