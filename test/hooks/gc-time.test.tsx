import { QueryClient } from '@tanstack/react-query';
import { act, render, waitFor } from '@testing-library/react';
import { StrictMode, Suspense, type ReactNode } from 'react';
import {
  DatabaseProvider,
  infiniteQueryOptions,
  queryOneOptions,
  sql,
  useDatabase,
  useInfiniteQuery,
  useLiveQuery,
  useQuery,
  useQueryOne,
  useSuspenseQuery,
  type Database,
} from 'react-live-sqlite';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';
import {
  expectLiveQueries,
  expectText,
  migrations,
  renderInApp,
  renderWith,
  textOf,
  type Todo,
} from './rendering.js';

const ALL = 'SELECT * FROM todos ORDER BY id DESC';
const paging = {
  query: (after: number) => sql`SELECT * FROM todos WHERE id > ${after} ORDER BY id LIMIT 1`,
  initialPageParam: 0,
  getNextPageParam: (page: Todo[]) => page[0]?.id,
};
type Keep = { gcTime?: number };

function List(options: Keep) {
  return textOf(useQuery(ALL, [], options));
}

function Match({ n }: { n: number }) {
  return textOf(useQuery(sql`SELECT ${`${n}`} AS title`, { gcTime: Infinity }));
}

describe.each<[string, (options: Keep) => unknown]>([
  [
    'useQuery',
    function useIt(options) {
      return useQuery<Todo>(ALL, [], options).data?.[0];
    },
  ],
  [
    'useQueryOne',
    function useIt(options) {
      return useQueryOne(ALL, [], options).data;
    },
  ],
  [
    'useSuspenseQuery',
    function useIt(options) {
      return useSuspenseQuery(ALL, [], options).data[0];
    },
  ],
  [
    'useLiveQuery',
    function useIt(options) {
      return useLiveQuery('last', (tx) => tx.queryOne(ALL), options).data;
    },
  ],
])('%s', (_, useLast) => {
  test.each([60_000, 2 ** 40, Infinity])(
    'comes back current, with a gcTime of %d',
    async (gcTime) => {
      const db = await openMemory({ migrations });
      const Last = () => textOf({ data: useLast({ gcTime }), error: null });
      const page = (
        <Suspense fallback="suspended">
          <Last />
        </Suspense>
      );
      const { container, rerender } = renderWith(db, page);
      await expectText(container, 'b');
      rerender(null);
      await db.execute("INSERT INTO todos (title) VALUES ('c')");
      await new Promise((resolve) => setTimeout(resolve, 20));
      rerender(page);
      expect(container.textContent).toBe('c');
    },
  );
});

test('a list comes back with its loaded pages', async () => {
  const db = await openMemory({ migrations });
  let more = (): Promise<unknown> => Promise.resolve();
  function Pages() {
    const { data, fetchNextPage } = useInfiniteQuery({ ...paging, gcTime: 60_000 });
    more = fetchNextPage;
    return textOf({ data: data?.pages.flat(), error: null });
  }
  const { container, rerender } = renderWith(db, <Pages />);
  await expectText(container, 'a');
  await act(() => more());
  rerender(null);
  await db.execute('UPDATE todos SET title = upper(title)');
  await new Promise((resolve) => setTimeout(resolve, 20));
  rerender(<Pages />);
  expect(container.textContent).toBe('A,B');
});

test("an entry lasts for its gcTime, which TanStack's own clean-up does not cut short", async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const { container, rerender } = renderInApp(queryClient, db, <List gcTime={100_000} />);
  await expectText(container, 'b,a');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  rerender(null);
  vi.advanceTimersByTime(99_000);
  expect(queryClient.getQueryCache().getAll()).toHaveLength(1);
  vi.advanceTimersByTime(2_000);
  expect(queryClient.getQueryCache().getAll()).toHaveLength(0);
  vi.useRealTimers();
  await expectLiveQueries(db, 0);
});

test.each(['options', 'database'])(
  "a provider with %s gives the default, which a hook's overrules",
  async (form) => {
    const warnings = collectWarnings();
    const props =
      form === 'database'
        ? { database: await openMemory({ migrations }) }
        : { storage: 'memory' as const, migrations };
    const seen = new Set<Database>();
    const Spy = () => (seen.add(useDatabase()), null);
    const Unkept = () => (useQuery('SELECT 1', [], { gcTime: 0 }), null);
    const app = (gcTime: number, page: ReactNode) => (
      <StrictMode>
        <DatabaseProvider {...props} gcTime={gcTime}>
          <Spy />
          {page}
        </DatabaseProvider>
      </StrictMode>
    );
    const page = (
      <>
        <List />
        <Unkept />
      </>
    );
    const { container, rerender } = render(app(0, page));
    await expectText(container, 'b,a');
    // A provider closes its own only after a while. Until then, what it keeps counts against the
    // page's bound, in the next tests too.
    onTestFinished(() => [...seen][0]!.close());
    rerender(app(60_000, page));
    rerender(app(60_000, null));
    await expectLiveQueries([...seen][0]!, 1);
    rerender(app(60_000, page));
    expect([container.textContent, seen.size, warnings]).toEqual(['b,a', 1, []]);
  },
);

test.each([
  ['one hook', 10, (n: number) => <Match n={n} />],
  ['a hook that is mounted anew', 49, (n: number) => <Match key={n} n={n} />],
])(
  'a search by %s keeps its latest %d, and does not push out the list',
  async (_, kept, search) => {
    const db = await openMemory({ migrations });
    const { container, rerender } = renderWith(db, <List gcTime={Infinity} />);
    await expectText(container, 'b,a');
    for (let n = 0; n < 70; n++) rerender(search(n));
    await expectText(container, '69');
    rerender(null);
    await expectLiveQueries(db, kept + 1);
    rerender(
      <>
        <List /> <Match n={70 - kept} /> <Match n={69 - kept} />
      </>,
    );
    expect(container.textContent).toBe(`b,a ${70 - kept} pending`);
  },
);

test.each(['close', 'clear'])('what is kept goes at %s', async (ending) => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const { container, rerender } = renderInApp(queryClient, db, <List gcTime={Infinity} />);
  await expectText(container, 'b,a');
  rerender(null);
  if (ending === 'close') await db.close();
  else queryClient.clear();
  expect(queryClient.getQueryCache().getAll()).toEqual([]);
  if (ending === 'clear') await expectLiveQueries(db, 0);
  rerender(<List />);
  expect(container.textContent).toBe('pending');
  await expectText(container, ending === 'close' ? 'DATABASE_CLOSED' : 'b,a');
});

test('an entry that is cleared just before its component unmounts is not kept', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const { container, unmount } = renderInApp(queryClient, db, <List gcTime={Infinity} />);
  await expectText(container, 'b,a');
  queryClient.clear();
  unmount();
  await expectLiveQueries(db, 0);
});

test('a loader warms useQueryOne', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  expect(await queryClient.ensureQueryData(queryOneOptions(db, ALL))).toEqual({
    id: 2,
    title: 'b',
  });
  await db.execute('DELETE FROM todos WHERE id = 2');
  const One = () => textOf(useQueryOne(ALL));
  expect(renderInApp(queryClient, db, <One />).container.textContent).toBe('a');
});

test.each([
  'ensureQueryData',
  'prefetchQuery',
  'ensureInfiniteQueryData',
  'prefetchInfiniteQuery',
] as const)('%s warms a list, which is live and pages on', async (method) => {
  const warnings = collectWarnings();
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const options = infiniteQueryOptions(db, paging);
  await (queryClient[method] as (options: object) => Promise<unknown>)(options);
  let more = (): Promise<unknown> => Promise.resolve();
  function Pages({ of }: { of: typeof paging | typeof options }) {
    const { data, fetchNextPage } = useInfiniteQuery(of);
    more = fetchNextPage;
    return textOf({ data: data?.pages.flat(), error: null });
  }
  const { container, unmount } = renderInApp(
    queryClient,
    db,
    <>
      <Pages of={paging} /> <Pages of={options} />
    </>,
  );
  expect(container.textContent).toBe('a a');
  await act(() => more());
  await db.execute('UPDATE todos SET title = upper(title)');
  await expectText(container, 'A,B A,B');
  unmount();
  await waitFor(() => expect(queryClient.getQueryCache().getAll()).toEqual([]));
  expect(warnings).toEqual([]);
});

test('a loader can ask for several pages', async () => {
  const db = await openMemory({ migrations });
  const options = { ...infiniteQueryOptions(db, paging), pages: 2 };
  expect((await new QueryClient().fetchInfiniteQuery(options)).pageParams).toEqual([0, 1]);
});

test('a callback for each of many rows does not push out their list', async () => {
  const db = await openMemory({ migrations });
  const ids = Array.from({ length: 60 }, (_, id) => id);
  const statuses: string[] = [];
  function Row({ id }: { id: number }) {
    return useLiveQuery(['row', id], (tx) => tx.query(sql`SELECT ${id}`)).data && <i />;
  }
  function List() {
    const { data, status } = useQuery(ALL);
    statuses.push(status);
    return data && ids.map((id) => <Row key={id} id={id} />);
  }
  const page = (isShown: boolean) => (
    <DatabaseProvider database={db} gcTime={60_000}>
      {isShown && <List />}
    </DatabaseProvider>
  );
  const { rerender, container } = render(page(true));
  await waitFor(() => expect(container.children).toHaveLength(60));
  rerender(page(false));
  await waitFor(async () => expect((await db.stats()).liveQueries).toBeLessThanOrEqual(50));
  statuses.length = 0;
  rerender(page(true));
  expect(statuses[0]).toBe('success');
});
