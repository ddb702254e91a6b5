import { createElement, Suspense } from 'react';
import * as ReactDOM from 'react-dom';
import { renderToString } from 'react-dom/server';
import { renderToReadableStream } from 'react-dom/server.browser';
import {
  DatabaseProvider,
  useInfiniteQuery,
  useLiveQuery,
  useQuery,
  useQueryOne,
  useSuspenseQuery,
} from 'react-live-sqlite';
import { expect, test, vi } from 'vitest';

test("one request's data never reaches the next", () => {
  const User = ({ name }: { name: string }) =>
    useQueryOne<{ name: string }>('SELECT name FROM user', [], { initialData: { name } }).data
      ?.name;
  const page = (name: string) =>
    renderToString(createElement(DatabaseProvider, { name: 'app' }, createElement(User, { name })));
  expect([page('alice'), page('bob')]).toEqual(['alice', 'bob']);
});

test('a server opens nothing: hooks are pending, or leave their boundary to the page', async () => {
  const worker = vi.fn();
  const Pending = () =>
    [
      useQuery('SELECT 1'),
      useLiveQuery('one', (tx) => tx.query('SELECT 1')),
      useInfiniteQuery({
        query: () => 'SELECT 1',
        initialPageParam: 0,
        getNextPageParam: () => null,
      }),
    ]
      .map(({ status }) => status)
      .join();
  const Suspended = () => useSuspenseQuery('SELECT 1').status;
  const page = createElement(
    DatabaseProvider,
    { storage: 'memory', worker },
    createElement(Pending),
    createElement(Suspense, { fallback: 'loading' }, createElement(Suspended)),
  );
  const onError = vi.fn();
  const stream = await renderToReadableStream(page, { onError });
  expect(await new Response(stream).text()).toMatch(/^pending,pending,pending.*loading/s);
  expect(worker).not.toHaveBeenCalled();
  // Before React 19.3, only an error can leave a boundary to the page.
  expect(onError.mock.calls.map(([error]) => error.message)).toEqual(
    'browser' in ReactDOM ? [] : [expect.stringContaining('renders only there')],
  );
});
