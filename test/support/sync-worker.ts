// Runs in workerd: the back end of an application that syncs, and reads its rows with SQL.

import { durableObjectStore, SyncSpace } from 'react-live-sqlite/cloudflare';
import { createSyncHandler } from 'react-live-sqlite/server';
import { authorize } from './grant-headers.js';

export class Space extends SyncSpace {
  override async fetch(request: Request) {
    if (new URL(request.url).pathname !== '/rows') return super.fetch(request);
    const rows = await this.db.query<{ tbl: string; key: string; data: string }>(
      'SELECT tbl, key, data FROM sqlitelive_synced ORDER BY seq',
    );
    return Response.json(
      rows.map(({ tbl, key, data }) => ({ tbl, key: JSON.parse(key), data: JSON.parse(data) })),
    );
  }
}

interface Env {
  SPACES: {
    idFromName(name: string): object;
    get(id: object): { fetch: typeof fetch };
  };
  HOLD_MS?: number;
}

export default {
  fetch(request: Request, { SPACES, HOLD_MS }: Env) {
    if (new URL(request.url).pathname !== '/sync')
      return SPACES.get(SPACES.idFromName(authorize(request)!.space!)).fetch(request);
    const store = durableObjectStore(SPACES);
    return createSyncHandler({ store, authorize, holdMs: HOLD_MS })(request);
  },
};
