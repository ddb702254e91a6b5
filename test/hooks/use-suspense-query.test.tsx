import { QueryClient, QueryErrorResetBoundary } from '@tanstack/react-query';
import { act, fireEvent, waitFor } from '@testing-library/react';
import { startTransition, Suspense, useEffect, useLayoutEffect, useState } from 'react';
import { queryOptions, useSuspenseQuery, type Database } from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openMemory, openReady, uniqueName } from '../support/targets.js';
import {
  blockDatabase,
  Boundary,
  expectLiveQueries,
  expectText,
  migrations,
  renderInApp,
  renderWith,
  silenceErrors,
  textOf,
} from './rendering.js';

const Titles = ({ from = 1, table = 'todos' }) =>
  textOf(useSuspenseQuery(`SELECT * FROM ${table} WHERE id >= ?`, [from]));

function countedFallback() {
  const counter = { shown: 0 };
  function Fallback() {
    useEffect(() => void counter.shown++, []);
    return 'loading';
  }
  return { counter, fallback: <Fallback /> };
}

/** Takes over the timers. What it gives runs them until no live query is left. */
function skipTime(db: Database) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const liveQueriesLater = async () => {
    await vi.advanceTimersByTimeAsync(1_000);
    return (await db.stats()).liveQueries;
  };
  return () => expect.poll(liveQueriesLater).toBe(0);
}

test('it suspends once, and no write, invalidation or clearing brings the fallback back', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient({ defaultOptions: { queries: { gcTime: 0 } } });
  const { counter, fallback } = countedFallback();
  const { container } = renderInApp(
    queryClient,
    db,
    <Suspense fallback={fallback}>
      <Titles />
    </Suspense>,
  );
  expect(container.textContent).toBe('loading');
  await expectText(container, 'a,b');
  const shown = counter.shown;

  await db.execute(`INSERT INTO todos (title) VALUES ('c')`);
  await expectText(container, 'a,b,c');
  await queryClient.invalidateQueries();
  queryClient.clear();
  await db.execute('DELETE FROM todos WHERE id = 1');
  await expectText(container, 'b,c');
  expect(counter.shown).toBe(shown);
});

test('a transition keeps the old rows, live, until the new ones are here', async () => {
  const db = await openMemory({ migrations });
  const { counter, fallback } = countedFallback();
  function Page() {
    const [from, setFrom] = useState(1);
    return (
      <button onClick={() => startTransition(() => setFrom(2))}>
        <Suspense fallback={fallback}>
          <Titles from={from} />
        </Suspense>
      </button>
    );
  }
  const { container, getByRole } = renderWith(db, <Page />);
  await expectText(container, 'a,b');
  const shown = counter.shown;

  const unblock = await blockDatabase(db);
  const write = db.execute(`UPDATE todos SET title = 'B' WHERE id = 2`);
  fireEvent.click(getByRole('button'));
  expect(container.textContent).toBe('a,b');
  await act(() => Promise.all([unblock(), write]));
  await expectText(container, 'B');
  expect(counter.shown).toBe(shown);
  await expectLiveQueries(db, 1);
});

test('a commit in the middle of a transition reaches all that it mounts', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  for (const from of [1, 2]) {
    await queryClient.prefetchQuery(queryOptions(db, 'SELECT * FROM todos WHERE id >= ?', [from]));
  }
  let write: Promise<unknown> | undefined;
  let isWritten = false;
  /** Long enough for React to yield after it, until the write has come back. */
  function Slow() {
    write ??= new Promise((resolve) => setTimeout(resolve))
      .then(() => db.execute(`UPDATE todos SET title = 'B' WHERE id = 2`))
      .then(() => (isWritten = true));
    for (const end = performance.now() + 6; !isWritten && performance.now() < end;);
    return null;
  }
  const committed: string[] = [];
  let show!: (isShown: boolean) => void;
  function Page() {
    const [isShown, setShown] = useState(false);
    show = setShown;
    useLayoutEffect(() => void (isShown && committed.push(container.textContent)));
    const slow = Array.from({ length: 200 }, (_, i) => <Slow key={i} />);
    return (
      isShown && (
        <>
          <Titles /> {slow}
          <Titles from={2} />
        </>
      )
    );
  }
  const { container } = renderInApp(queryClient, db, <Page />);
  await waitFor(() => startTransition(() => show(true)));
  await expectText(container, 'a,B B');
  expect(committed).toEqual(['a,B B']);
});

test('a first error and a later one reach the boundary, and a reset tries again', async () => {
  silenceErrors();
  const db = await openMemory({ migrations });
  const { container, getByRole } = renderWith(
    db,
    <QueryErrorResetBoundary>
      {({ reset }) => (
        <Boundary onReset={reset}>
          <Suspense fallback="loading">
            <Titles table="later" />
          </Suspense>
        </Boundary>
      )}
    </QueryErrorResetBoundary>,
  );
  await expectText(container, 'SQLITE_ERROR');
  fireEvent.click(getByRole('button'));
  expect(container.textContent).toBe('loading');
  await expectText(container, 'SQLITE_ERROR');

  await db.execute('CREATE TABLE later AS SELECT * FROM todos');
  fireEvent.click(getByRole('button'));
  await expectText(container, 'a,b');
  await db.execute('DROP TABLE later');
  await expectText(container, 'SQLITE_ERROR');
  await expectLiveQueries(db, 0);
});

test('a render that is abandoned leaves no live query and no entry', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient({ defaultOptions: { queries: { gcTime: Infinity } } });
  const expectRelease = skipTime(db);
  const { rerender } = renderInApp(
    queryClient,
    db,
    <Suspense>
      <Titles />
    </Suspense>,
  );
  rerender(null);
  await expectLiveQueries(db, 1);
  await expectRelease();
  expect(queryClient.getQueryCache().getAll()).toEqual([]);
});

test('a component that unmounts behind the fallback leaves no live query', async () => {
  const db = await openMemory({ migrations });
  const page = (from: number) => (
    <Suspense fallback="loading">
      <Titles from={from} />
    </Suspense>
  );
  const { container, rerender } = renderWith(db, page(1));
  await expectText(container, 'a,b');
  const expectRelease = skipTime(db);
  rerender(page(2));
  rerender(null);
  await expectRelease();
});

test.runIf(typeof Worker !== 'undefined')(
  'a render that is suspended during a handover gets its rows, live, from the next leader',
  async () => {
    const options = { name: uniqueName(), migrations };
    const [leader, follower] = [await openReady(options), await openReady(options)];
    const unblock = await blockDatabase(leader);
    const { counter, fallback } = countedFallback();
    const { container } = renderWith(
      follower,
      <Suspense fallback={fallback}>
        <Titles />
      </Suspense>,
    );
    await expectText(container, 'loading');
    const shown = counter.shown;
    // Both clients sleep, and then stand in line again.
    document.dispatchEvent(new Event('freeze'));
    document.dispatchEvent(new Event('resume'));
    await expect(unblock()).rejects.toMatchObject({ code: 'LEADER_CHANGED' });
    await leader.close();
    await expectText(container, 'a,b');
    await follower.execute(`DELETE FROM todos WHERE title = 'a'`);
    await expectText(container, 'b');
    expect([counter.shown, follower.getStatus().role]).toEqual([shown, 'leader']);
  },
);
