// Requests to the sync handler, made by hand.

import { createSyncHandler, type SyncHandlerOptions } from 'react-live-sqlite/server';
import { expect } from 'vitest';
import type { SyncFailure, SyncReply, SyncRequest } from '../../../src/contract/sync/wire.js';

export type Handler = (request: Request) => Promise<Response>;
export type Row = [table: string, key: string[], state: [number, number, number, ...object[]]];
export type Reply = Omit<SyncReply, 'rows'> & { rows: Row[] };

export const FIRST: SyncRequest = {
  protocol: 1,
  space: null,
  cursor: null,
  holds: false,
  rows: [],
};
export const STAMP = Date.UTC(2020, 0);

/** A row of `notes`, inserted at `STAMP` with these texts. With `edited`, they were set so much later. */
export function note(id: string, texts: Record<string, string> = { title: id }, edited = 0): Row {
  const columns = Object.entries(texts);
  const cells = Object.fromEntries(columns.map(([name, text]) => [name, `t${text}`]));
  const stamps = Object.fromEntries(edited ? columns.map(([name]) => [name, STAMP + edited]) : []);
  return ['notes', [`t${id}`], [STAMP, 0, STAMP, cells, stamps]];
}

export const idsIn = ({ rows }: Reply) => rows.map(([, [id]]) => id!.slice(1));

/** Text, bytes and a stream are sent as they are. */
export function requestOf(body: unknown, init?: RequestInit) {
  const isRaw =
    typeof body === 'string' || body instanceof Uint8Array || body instanceof ReadableStream;
  return new Request('http://localhost/sync', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: isRaw ? body : JSON.stringify(body),
    duplex: 'half',
    ...init,
  } as RequestInit);
}

/** As `status reason`. */
export async function failureOf(answer: Promise<Response>) {
  const response = await answer;
  return `${response.status} ${((await response.json()) as SyncFailure).error}`;
}

export async function replyOf(answer: Promise<Response>) {
  const response = await answer;
  const text = await response.text();
  expect(response.status, text.slice(0, 200)).toBe(200);
  return JSON.parse(text) as Reply;
}

/** A handler for one space, with what it has logged. Its held requests end on news alone, not on time. */
export function serve({
  store,
  ...options
}: Partial<SyncHandlerOptions> & Pick<SyncHandlerOptions, 'store'>) {
  const space = crypto.randomUUID();
  const errors: unknown[] = [];
  const calls = { exchanges: 0, waiting: 0 };
  const handler = createSyncHandler({
    store: {
      exchange: (...given) => (calls.exchanges++, store.exchange(...given)),
      waitForNews(space, token, _ms, signal) {
        calls.waiting++;
        return store.waitForNews(space, token, 2 ** 30, signal).finally(() => calls.waiting--);
      },
    },
    authorize: () => ({ space }),
    onError: (error) => void errors.push(error),
    ...options,
  });
  return { handler, space, errors, calls };
}

/** A client that has made its first request, and keeps its cursor. */
export async function join(handler: Handler) {
  const first = await replyOf(handler(requestOf(FIRST)));
  let { cursor } = first;
  const post = (fields: Partial<SyncRequest>, init?: RequestInit) =>
    handler(requestOf({ ...FIRST, space: first.space, cursor, ...fields }, init));
  async function ask(fields: Partial<SyncRequest> = {}) {
    const reply = await replyOf(post(fields));
    ({ cursor } = reply);
    return reply;
  }
  return { first, post, ask, push: (...rows: unknown[]) => ask({ rows }) };
}
