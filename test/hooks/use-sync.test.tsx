import { act, render, waitFor } from '@testing-library/react';
import { StrictMode, useEffect, type ReactNode } from 'react';
import { renderToString } from 'react-dom/server';
import {
  DatabaseProvider,
  useSync,
  type UseSyncOptions,
  type UseSyncResult,
} from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { SyncReply, SyncRequest } from '../../src/contract/sync/wire.js';
import { addNote, openDevice } from '../support/devices.js';
import { Boundary, expectLiveQueries, expectText, renderWith, silenceErrors } from './rendering.js';

/** It takes every row, has no news, and lets in any token but 'expired'. `test/server/` has the real one. */
function createServer() {
  const sent: { url: string; token: string | null; holds: boolean; signal: AbortSignal }[] = [];
  async function fetch(url: string, { body, headers, signal }: RequestInit) {
    const { holds, rows } = JSON.parse(body as string) as SyncRequest;
    const token = new Headers(headers).get('authorization');
    sent.push({ url, token, holds, signal: signal! });
    if (token === 'expired') return new Response('', { status: 401 });
    if (holds) return new Promise<never>(() => {});
    const reply: SyncReply = {
      protocol: 1,
      space: 's',
      cursor: 'c',
      isRestart: false,
      remaining: 0,
      refused: [],
      rows,
    };
    return new Response(JSON.stringify(reply));
  }
  const held = () => sent.filter(({ holds, signal }) => holds && !signal.aborted);
  return { sent, held, options: { url: '/sync', fetch } };
}

function State({
  onRender,
  ...options
}: UseSyncOptions & { onRender?(result: UseSyncResult): void }) {
  const result = useSync(options);
  onRender?.(result);
  return `(${[result.state, result.pending, result.error?.code].join(' ').trim()})`;
}

const as = (authorization: string) => ({ authorization });

test('it syncs while it is mounted, once under StrictMode, with a now that stays the same', async () => {
  const [db, { sent, held, options }] = [await openDevice(), createServer()];
  const results: UseSyncResult[] = [];
  const { container, unmount } = renderWith(
    db,
    <State {...options} onRender={(result) => results.push(result)} />,
  );
  await expectText(container, '(synced 0)');
  await expect.poll(() => sent.map(({ holds }) => holds)).toEqual([false, true]);
  await act(() => db.execute(addNote('a')));
  expect(await act(results[0]!.now)).toBe(true);
  expect(container.textContent).toBe('(synced 0)');
  expect(new Set(results.map(({ now }) => now)).size).toBe(1);
  unmount();
  await expectLiveQueries(db, 0);
  expect(held()).toEqual([]);
});

test('components share one sync, which a newcomer shows at once and the last to go ends', async () => {
  const [db, { sent, held, options }] = [await openDevice(), createServer()];
  const states = (...keys: string[]) =>
    keys.map((key) => <State key={key} {...options} headers={as(key)} />);
  const { container, rerender } = renderWith(db, states('a', 'b'));
  await expectText(container, '(synced 0)(synced 0)');
  await expect.poll(held).toHaveLength(1);
  rerender(states('c'));
  expect(container.textContent).toBe('(synced 0)');
  expect(sent).toHaveLength(2);
  await act(() => db.execute(addNote('a')));
  await waitFor(() => expect(held()).toMatchObject([{ token: 'c' }]));
  rerender(null);
  await expect.poll(held).toEqual([]);
});

test('a new token is used without a restart, and ends a failure without a wait', async () => {
  // No backoff ends within this test.
  const random = vi.spyOn(Math, 'random').mockReturnValue(10_000);
  onTestFinished(() => random.mockRestore());
  const [db, { sent, held, options }] = [await openDevice(), createServer()];
  let result!: UseSyncResult;
  const state = (token: string) => (
    <State {...options} headers={as(token)} onRender={(each) => (result = each)} />
  );
  const { container, rerender } = renderWith(db, state('first'));
  await waitFor(() => expect(held()).toHaveLength(1));
  rerender(state('expired'));
  expect(held()).toMatchObject([{ token: 'first' }]);
  expect(await act(result.now)).toBe(false);
  expect(container.textContent).toBe('(failed 0 SYNC_UNAUTHORIZED)');
  rerender(state('renewed'));
  await expectText(container, '(synced 0)');
  expect(sent.at(-1)!.token).toBe('renewed');
});

test('enabled and url start it anew, and no server gets the token of another', async () => {
  const [db, { sent, held, options }] = [await openDevice(), createServer()];
  let result!: UseSyncResult;
  const state = (url: string, enabled = true) => (
    <State
      {...options}
      url={url}
      headers={() => as(url)}
      enabled={enabled}
      onRender={(each) => (result = each)}
    />
  );
  const { container, rerender } = renderWith(db, state('', false));
  expect([container.textContent, await result.now(), sent]).toEqual(['(stopped 0)', false, []]);
  for (const url of ['/a', '/b']) {
    rerender(state(url));
    await waitFor(() => expect(held()).toMatchObject([{ url }]));
  }
  rerender(state('/b', false));
  expect(container.textContent).toBe('(stopped 0)');
  await expect.poll(held).toEqual([]);
  expect(sent.filter(({ url, token }) => url !== token)).toEqual([]);
});

test("another user's database shows nothing of the last one's status, and a closed one is stopped", async () => {
  const [first, second, { held, options }] = [
    await openDevice(),
    await openDevice(),
    createServer(),
  ];
  const page = (db: typeof first, token: string) => (
    <StrictMode>
      <DatabaseProvider database={db}>
        <State {...options} headers={as(token)} />
      </DatabaseProvider>
    </StrictMode>
  );
  const { container, rerender } = render(page(first, 'first'));
  await expectText(container, '(synced 0)');
  rerender(page(second, 'second'));
  expect(container.textContent).toBe('(syncing 0)');
  await waitFor(() => expect(held()).toMatchObject([{ token: 'second' }]));
  await act(() => second.close());
  expect([container.textContent, held()]).toEqual(['(stopped 0)', []]);
});

test("now works in a child's first effect", async () => {
  const [db, { options }] = [await openDevice(), createServer()];
  const outcomes: Promise<boolean>[] = [];
  function Child({ now }: Pick<UseSyncResult, 'now'>): ReactNode {
    useEffect(() => void outcomes.push(now()), [now]);
    return null;
  }
  const Parent = () => <Child now={useSync(options).now} />;
  renderWith(db, <Parent />);
  expect(new Set(await act(() => Promise.all(outcomes)))).toEqual(new Set([true]));
});

test('a server renders it as syncing, and starts nothing', async () => {
  const [db, { sent, options }] = [await openDevice(), createServer()];
  const page = (
    <DatabaseProvider database={db}>
      <State {...options} />
    </DatabaseProvider>
  );
  expect(renderToString(page)).toBe('(syncing 0)');
  expect([(await db.stats()).liveQueries, sent]).toEqual([0, []]);
});

test('bad options are thrown by the render', async () => {
  silenceErrors();
  const { container } = renderWith(
    await openDevice(),
    <Boundary>
      <State url="" />
    </Boundary>,
  );
  expect(container.textContent).toBe('INVALID_ARGUMENT');
});
