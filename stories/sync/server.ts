// The back end, in a worker. Yours would be a route, with a `Pool` of `pg` in the place of PGlite.

import { PGlite } from '@electric-sql/pglite';
import type { Row } from 'react-live-sqlite';
import { createSyncHandler, postgresStore } from 'react-live-sqlite/server';
import { SERVER_ROWS } from './server-rows.js';

export interface Call {
  space: string;
  url: string;
  init: RequestInit;
}

export type Answer = { status: number; body: string; rows: Row[] } | { failure: string };

const postgres = new PGlite();
const store = postgresStore(postgres);

async function answer({ space, url, init }: Call, signal: AbortSignal): Promise<Answer> {
  // This lets anyone in. Yours would find the space from the request's login.
  const handler = createSyncHandler({ store, authorize: () => ({ space }) });
  const response = await handler(new Request(url, { ...init, signal }));
  const { rows } = await postgres.query<Row>(SERVER_ROWS, [space]);
  return { status: response.status, body: await response.text(), rows };
}

addEventListener('message', ({ data, ports: [port] }: MessageEvent<Call>) => {
  const request = new AbortController();
  port!.onmessage = () => request.abort();
  void answer(data, request.signal)
    .catch((error) => ({ failure: String(error) }))
    .then((result) => port!.postMessage(result));
});
