import {
  QueryClient,
  useQueries,
  useQuery as useTanStackQuery,
  type Query,
} from '@tanstack/react-query';
import { act } from '@testing-library/react';
import { useState } from 'react';
import { flushSync } from 'react-dom';
import { queryOptions, sql, useInfiniteQuery, useLiveQuery, useQuery } from 'react-live-sqlite';
import { expect, test, vi } from 'vitest';
import { openMemory } from '../support/targets.js';
import {
  blockDatabase,
  expectLiveQueries,
  expectText,
  expectToSettle,
  migrations,
  renderInApp,
  textOf,
} from './rendering.js';

const ALL = 'SELECT * FROM todos';

function EachKind() {
  const rows = useQuery(ALL);
  const value = useLiveQuery('all', (tx) => tx.query(ALL));
  const pages = useInfiniteQuery({
    query: () => ALL,
    initialPageParam: 0,
    getNextPageParam: () => null,
    select: (data) => data.pages.flat(),
  });
  const text = (result: typeof rows) => (result.isFetching ? 'fetching' : textOf(result));
  return [...new Set([rows, value, pages].map((result) => text(result as never)))].join(' ');
}

const eachQuery = (client: QueryClient, action: (query: Query) => unknown) =>
  client.getQueryCache().getAll().forEach(action);

const disturbances: Record<string, (client: QueryClient) => unknown> = {
  invalidateQueries: (client) => client.invalidateQueries(),
  resetQueries: (client) => client.resetQueries(),
  removeQueries: (client) => client.removeQueries(),
  clear: (client) => client.clear(),
  'clear during a refetch': (client) => (void client.refetchQueries(), client.clear()),
  'a cancelled refetch': (client) => (void client.refetchQueries(), client.cancelQueries()),
  'an old state': (client) =>
    eachQuery(client, (query) =>
      query.setState({
        data: query.queryKey[2] === 'pages' ? { pages: [[]], pageParams: [0] } : [],
      }),
    ),
};

test.each(Object.keys(disturbances))(
  'after %s, each kind of query is right and live',
  async (name) => {
    const db = await openMemory({ migrations });
    const queryClient = new QueryClient();
    const { container, unmount } = renderInApp(queryClient, db, <EachKind />);
    await expectText(container, 'a,b');
    await act(async () => disturbances[name]!(queryClient));
    await expectText(container, 'a,b');
    await db.execute('DELETE FROM todos WHERE id = 1');
    await expectText(container, 'b');
    await expectLiveQueries(db, 3);
    unmount();
    await expectLiveQueries(db, 0);
    expect(queryClient.getQueryCache().getAll()).toEqual([]);
  },
);

test.each(['clear', 'cancelQueries'] as const)(
  '%s before the first result does not lose it',
  async (method) => {
    const db = await openMemory({ migrations });
    const queryClient = new QueryClient();
    const unblock = await blockDatabase(db);
    const { container } = renderInApp(queryClient, db, <EachKind />);
    await act(async () => queryClient[method]());
    await unblock();
    await expectText(container, 'a,b');
    await expectLiveQueries(db, 3);
  },
);

test('a render right after clear shows the rows, in a component that is new too', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const List = () => <p>{textOf(useQuery(ALL))}</p>;
  let setTwice!: (isTwice: boolean) => void;
  function Lists() {
    const [isTwice, set] = useState(false);
    setTwice = set;
    return [isTwice && <List key="new" />, <List key="old" />];
  }
  const { container } = renderInApp(queryClient, db, <Lists />);
  await expectText(container, 'a,b');
  flushSync(() => (setTwice(true), queryClient.clear()));
  expect(container.textContent).toBe('a,ba,b');
});

test("the application's defaults hold for its queries, and do not harm ours", async () => {
  const db = await openMemory({ migrations });
  const queries = {
    staleTime: 'static',
    gcTime: 0,
    structuralSharing: false,
    queryKeyHashFn: (key: unknown) => `app ${JSON.stringify(key)}`,
  } as const;
  const queryClient = new QueryClient({ defaultOptions: { queries } });
  const queryFn = vi.fn(() => 'own');
  const Own = () => useTanStackQuery({ queryKey: ['own'], queryFn }).data;
  const { container } = renderInApp(
    queryClient,
    db,
    <>
      <EachKind /> <Own />
    </>,
  );
  await expectText(container, 'a,b own');
  await db.execute('DELETE FROM todos WHERE id = 1');
  await expectText(container, 'b own');
  expect(queryClient.getQueryData(queryOptions(db, ALL).queryKey)).toEqual([{ id: 2, title: 'b' }]);
  expect(queryFn).toHaveBeenCalledOnce();
  expect(queryClient.getDefaultOptions()).toEqual({ queries });
});

test("a loader's entry is live before it is mounted, and shows in the first render", async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const load = () => queryClient.ensureQueryData(queryOptions(db, ALL));
  expect(await load()).toHaveLength(2);
  await db.execute('DELETE FROM todos WHERE id = 1');
  expect(await load()).toHaveLength(1);

  const List = () => textOf(useQuery(ALL));
  const { container, unmount } = renderInApp(queryClient, db, <List />);
  expect(container.textContent).toBe('b');
  unmount();
  await expectLiveQueries(db, 0);
  await db.execute('DELETE FROM todos');
  expect(await load()).toEqual([]);
  await expect(queryClient.fetchQuery(queryOptions(db, 'SELECT nope'))).rejects.toMatchObject({
    code: 'SQLITE_ERROR',
  });
});

test('a loader gets its rows though the component that began the fetch unmounts', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const unblock = await blockDatabase(db);
  const List = () => textOf(useQuery(ALL));
  const { unmount } = renderInApp(queryClient, db, <List />);
  const loading = queryClient.ensureQueryData(queryOptions(db, ALL));
  unmount();
  await new Promise((resolve) => setTimeout(resolve)); // An entry without observers goes by now.
  const [rows] = await Promise.all([loading, unblock()]);
  expect(rows).toHaveLength(2);
  await expectLiveQueries(db, 0);
});

test('queryOptions takes parameters after a string, as useQuery does', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  await queryClient.prefetchQuery(queryOptions(db, `${ALL} WHERE id = ?`, [2]));
  const One = () => textOf(useQuery(`${ALL} WHERE id = ?`, [2]));
  expect(renderInApp(queryClient, db, <One />).container.textContent).toBe('b');
});

test("initialData gives way to an error in TanStack's own hook too", async () => {
  const db = await openMemory();
  const useText = () => textOf(useTanStackQuery({ ...queryOptions(db, ALL), initialData: [] }));
  await expectToSettle(db, useText, 'SQLITE_ERROR');
});

test("TanStack's useQueries is live over queryOptions", async () => {
  const db = await openMemory({ migrations });
  const Titles = () =>
    useQueries({
      queries: [1, 2].map((id) => queryOptions(db, sql`SELECT * FROM todos WHERE id = ${id}`)),
    })
      .map(textOf)
      .join(' ');
  const { container, unmount } = renderInApp(new QueryClient(), db, <Titles />);
  await expectText(container, 'a b');
  await db.execute('UPDATE todos SET title = upper(title)');
  await expectText(container, 'A B');
  unmount();
  await expectLiveQueries(db, 0);
});
