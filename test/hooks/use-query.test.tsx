import {
  keepPreviousData,
  onlineManager,
  QueryClient,
  QueryClientProvider,
} from '@tanstack/react-query';
import { act, render, screen, waitFor } from '@testing-library/react';
import {
  Component,
  memo,
  Profiler,
  useEffect,
  useLayoutEffect,
  useState,
  type ReactNode,
} from 'react';
import * as React from 'react';
import { flushSync } from 'react-dom';
import {
  DatabaseProvider,
  sql,
  useQuery,
  useQueryOne,
  type UseQueryOptions,
} from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { deferred } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import {
  expectText,
  expectToSettle,
  migrations,
  renderWith,
  textOf,
  type Todo,
} from './rendering.js';

const ALL = 'SELECT * FROM todos ORDER BY id';

function List({ options, seen }: { options?: UseQueryOptions<Todo[]>; seen?: string[] }) {
  const text = textOf(useQuery<Todo>(ALL, [], options));
  seen?.push(text);
  return <p>{text}</p>;
}

function One({ id, options }: { id?: number | bigint; options?: UseQueryOptions<Todo | null> }) {
  return <p>{textOf(useQueryOne<Todo>(sql`SELECT * FROM todos WHERE id = ${id!}`, options))}</p>;
}

test('a query follows writes, offline too', async () => {
  onlineManager.setOnline(false);
  onTestFinished(() => onlineManager.setOnline(true));
  const db = await openMemory({ migrations });
  renderWith(db, <List />);
  await screen.findByText('a,b');
  await db.execute(`UPDATE todos SET title = 'z' WHERE id = 1`);
  await screen.findByText('z,b');
});

test("the cache has a write by the time that the write's promise resolves", async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  render(
    <QueryClientProvider client={queryClient}>
      <DatabaseProvider database={db}>
        <List />
      </DatabaseProvider>
    </QueryClientProvider>,
  );
  // The first of these lands during the query's first fetch.
  for (const title of ['x', 'y']) {
    await db.execute('UPDATE todos SET title = ?', [title]);
    expect(textOf(queryClient.getQueryCache().getAll()[0]!.state as never)).toBe(
      `${title},${title}`,
    );
  }
  await screen.findByText('y,y');
});

test('two components never show two commits, even when one renders for its own reasons', async () => {
  const db = await openMemory({ migrations });
  let renderAgain = () => {};
  function First() {
    const [, setCount] = useState(0);
    useLayoutEffect(() => {
      renderAgain = () => flushSync(() => setCount((count) => count + 1));
    }, []);
    return <p>{textOf(useQueryOne('SELECT title FROM todos WHERE id = 1'))}</p>;
  }
  const shown = new Set<string | null>();
  const { container } = renderWith(
    db,
    <Profiler id="both" onRender={() => shown.add(document.body.textContent.trim())}>
      <First />
      <One id={2} />
    </Profiler>,
  );
  await waitFor(() => expect(container.textContent).toBe('ab'));
  await waitFor(async () => {
    for (const title of ['x', 'y']) {
      await db.execute('UPDATE todos SET title = ?', [title]);
      renderAgain();
    }
  });
  await waitFor(() => expect(container.textContent).toBe('yy'));
  shown.delete('');
  expect([...shown]).toEqual(['pendingpending', 'ab', 'xx', 'yy']);
});

test('only what changed renders', async () => {
  const db = await openMemory({ migrations });
  const rendered = new Set<string>();
  const Item = memo(function Item({ todo }: { todo: Todo }) {
    rendered.add(todo.title);
    return <li>{todo.title}</li>;
  });
  function Items() {
    return useQuery<Todo>('SELECT * FROM todos ORDER BY id DESC').data?.map((todo) => (
      <Item key={todo.id} todo={todo} />
    ));
  }
  function Selected() {
    const { data } = useQuery(ALL, [], { select: (rows) => ({ first: rows[0]?.title }) });
    rendered.add('selected');
    return <p>first is {String(data?.first)}</p>;
  }
  renderWith(db, [<Items key="items" />, <Selected key="selected" />]);
  await screen.findByText('first is a');
  rendered.clear();
  await db.execute(`INSERT INTO todos (title) VALUES ('c')`);
  await screen.findByText('c');
  expect([...rendered]).toEqual(['c']);
});

test('rows that select passes on keep their identity', async () => {
  const db = await openMemory({ migrations });
  let shown: Todo[] | undefined;
  function Filtered() {
    const result = useQuery<Todo>(ALL, [], { select: (rows) => rows.filter(({ title }) => title) });
    useLayoutEffect(() => void (shown = result.data));
    return <p>{textOf(result)}</p>;
  }
  renderWith(db, <Filtered />);
  await screen.findByText('a,b');
  const [a] = shown!;
  await db.execute(`INSERT INTO todos VALUES (0, 'top')`);
  await screen.findByText('top,a,b');
  expect(shown![1]).toBe(a);
});

test.skipIf(!React.Activity)(
  'a component that Activity hid comes back with current rows',
  async () => {
    const db = await openMemory({ migrations });
    const seen: string[] = [];
    const app = (mode: 'visible' | 'hidden') => (
      <React.Activity mode={mode}>
        <List seen={seen} />
      </React.Activity>
    );
    const { rerender } = renderWith(db, app('visible'));
    await screen.findByText('a,b');
    rerender(app('hidden'));
    await new Promise((resolve) => setTimeout(resolve)); // An entry without observers goes by now.
    await db.execute('DELETE FROM todos WHERE id = 1');
    seen.length = 0;
    rerender(app('visible'));
    expect([...new Set(seen)]).toEqual(['b']);
  },
);

test.skipIf(!React.Activity)('Activity never paints the old rows of a memoised child', async () => {
  const db = await openMemory({ migrations });
  const Memoised = memo(List);
  const painted: string[] = [];
  let setMode!: (mode: 'visible' | 'hidden') => void;
  function Tab() {
    const [mode, set] = useState<'visible' | 'hidden'>('visible');
    setMode = set;
    // The browser can paint once this task's microtasks have run.
    useLayoutEffect(() => queueMicrotask(() => painted.push(container.textContent)));
    return (
      <React.Activity mode={mode}>
        <Memoised />
      </React.Activity>
    );
  }
  const { container } = renderWith(db, <Tab />);
  await expectText(container, 'a,b');
  act(() => setMode('hidden'));
  await db.execute('DELETE FROM todos WHERE id = 1');
  painted.length = 0;
  setMode('visible');
  await waitFor(() => expect(painted).toEqual(['b']));
});

test('parameters that change during a fetch show only the latest result', async () => {
  const db = await openMemory({ migrations });
  const blocker = deferred();
  const blocked = db.transaction(() => blocker.promise, { timeoutMs: Infinity });
  const { rerender } = renderWith(db, <One id={1} />);
  rerender(<One id={2n} />);
  blocker.resolve();
  await blocked;
  await screen.findByText('b');
  rerender(<One id={9} />);
  await screen.findByText('none');
  await expect.poll(async () => (await db.stats()).liveQueries).toBe(1);
});

test('keepPreviousData holds the last rows for as long as the next take', async () => {
  const db = await openMemory({ migrations });
  const options = () => ({
    placeholderData: (last: Todo | null | undefined) => keepPreviousData(last),
  });
  const { rerender, container } = renderWith(db, <One id={1} options={options()} />);
  await screen.findByText('a');
  const blocker = deferred();
  void db.transaction(() => blocker.promise, { timeoutMs: Infinity });
  rerender(<One id={2} options={options()} />);
  await new Promise((resolve) => setTimeout(resolve)); // The old entry is released meanwhile.
  rerender(<One id={2} options={options()} />);
  expect(container.textContent).toBe('a');
  blocker.resolve();
  await screen.findByText('b');
});

test('unmounting releases the live query, and a remount never shows old rows', async () => {
  const db = await openMemory({ migrations });
  const { rerender } = renderWith(db, [<List key={1} />, <List key={2} />]);
  await screen.findAllByText('a,b');
  expect(await db.stats()).toMatchObject({ liveQueries: 1, liveQueryRuns: 1 });
  rerender(null);
  await expect.poll(async () => (await db.stats()).liveQueries).toBe(0);
  await db.execute('DELETE FROM todos WHERE id = 1');
  const seen: string[] = [];
  rerender(<List seen={seen} />);
  await screen.findByText('b');
  expect(seen).not.toContain('a,b');
});

test('a disabled query runs nothing, whatever its parameters', async () => {
  const db = await openMemory({ migrations });
  const { rerender } = renderWith(db, <One options={{ enabled: false }} />);
  expect(await db.stats()).toMatchObject({ liveQueryRuns: 0 });
  screen.getByText('pending');
  rerender(<One />);
  await screen.findByText('INVALID_PARAMETERS');
});

test('initialData is replaced by the live result', async () => {
  const db = await openMemory({ migrations });
  renderWith(db, <List options={{ initialData: [{ id: 0, title: 'initial' }] }} />);
  screen.getByText('initial');
  await screen.findByText('a,b');
});

test('initialData gives way to an error, for good', async () => {
  const useText = () => {
    const { data, error } = { ...useQuery('SELECT * FROM nope', [], { initialData: [] }) };
    return `${typeof data} ${error?.code}`;
  };
  await expectToSettle(await openMemory(), useText, 'undefined SQLITE_ERROR');
});

test('NaN is data like any other', async () => {
  const useText = () => String(useQuery(ALL, [], { select: () => NaN }).data);
  await expectToSettle(await openMemory({ migrations }), useText, 'NaN');
});

test('what select returns keeps its identity with NaN in it', async () => {
  const seen = new Set<unknown>();
  function Mean() {
    const { data } = useQuery(ALL, [], { select: () => ({ mean: NaN, at: new Date(NaN) }) });
    if (data) seen.add(data);
    return String(data?.mean);
  }
  const { container, rerender } = renderWith(await openMemory({ migrations }), <Mean />);
  await expectText(container, 'NaN');
  rerender(<Mean />);
  expect(seen.size).toBe(1);
});

test('select may return a tree whose nodes know their parents', async () => {
  const db = await openMemory({ migrations });
  function select(rows: Todo[]) {
    const root = { children: [] as { parent: unknown }[] };
    root.children = rows.map((row) => ({ ...row, parent: root }));
    return root;
  }
  function Tree() {
    const { data } = useQuery(ALL, [], { select });
    return String(data?.children.filter(({ parent }) => parent === data).length);
  }
  const { container } = renderWith(db, <Tree />);
  await expectText(container, '2');
  await db.execute(`INSERT INTO todos (title) VALUES ('c')`);
  await expectText(container, '3');
});

test.each([true, false])(
  'a child that joins a failed query does not run it again (enabled at first: %s)',
  async (isEnabledAtFirst) => {
    const db = await openMemory();
    function Child() {
      const [enabled, setEnabled] = useState(isEnabledAtFirst);
      useEffect(() => setEnabled(true), []);
      const text = textOf(useQuery(ALL, [], { enabled }));
      return enabled && text;
    }
    const statuses: string[] = [];
    function Parent() {
      const { status } = useQuery(ALL);
      if (status !== statuses.at(-1)) statuses.push(status);
      return status !== 'pending' && <Child />;
    }
    const { container } = renderWith(db, <Parent />);
    await expectText(container, 'SQLITE_ERROR');
    await db.executeScript(migrations[0]!);
    await expectText(container, 'a,b');
    expect(statuses).toEqual(['pending', 'error', 'success']);
  },
);

test('a query whose table goes shows the error and no rows, and then recovers', async () => {
  const db = await openMemory({ migrations });
  function Both() {
    const { data, error } = useQuery(ALL);
    return <p>{`${data?.length} ${error?.code}`}</p>;
  }
  renderWith(db, <Both />);
  await screen.findByText('2 undefined');
  await db.execute('DROP TABLE todos');
  await screen.findByText('undefined SQLITE_ERROR');
  await db.executeScript(migrations[0]!);
  await screen.findByText('2 undefined');
});

test('refetch runs the query again', async () => {
  const db = await openMemory();
  function Random() {
    const { data, refetch } = useQueryOne('SELECT hex(randomblob(8)) AS v');
    return data && <button onClick={() => void refetch()}>{String(data.v)}</button>;
  }
  renderWith(db, <Random />);
  const button = await screen.findByRole('button');
  const first = button.textContent;
  button.click();
  await waitFor(() => expect(button.textContent).not.toBe(first));
});

test('throwOnError reaches an error boundary', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
    override state: { error?: Error } = {};
    static getDerivedStateFromError = (error: Error) => ({ error });
    override render = () => this.state.error?.message ?? this.props.children;
  }
  renderWith(
    await openMemory(),
    <Boundary>
      <List options={{ throwOnError: true }} />
    </Boundary>,
  );
  expect(await screen.findByText(/no such table/)).toBeDefined();
});
