// Checked by the compiler, and never run.

import type { MouseEventHandler } from 'react';
import { useSync, type Database, type DatabaseError } from 'react-live-sqlite';
import { startSync, type SyncStatus } from 'react-live-sqlite/sync';
import { expectTypeOf } from 'vitest';

export function withoutReact(db: Database) {
  const sync = startSync(db, { url: new URL('https://example.com/sync'), fetch });
  startSync(db, { url: '/sync', headers: new Headers() });
  startSync(db, { url: '/sync', headers: async () => ({ authorization: 'token' }) });
  startSync(db, {
    url: '/sync',
    fetch: (url, init) => fetch(url, { ...init, credentials: 'include' }),
  });
  // @ts-expect-error It needs a url.
  startSync(db, {});
  // @ts-expect-error Only the hook can be switched off.
  startSync(db, { url: '/sync', enabled: false });

  expectTypeOf(sync.now).returns.toEqualTypeOf<Promise<void>>();
  expectTypeOf(sync.stop).returns.toEqualTypeOf<Promise<void>>();
  sync.onStatus(({ state, error, lastSyncedAt }) => {
    expectTypeOf(state).toEqualTypeOf<'syncing' | 'synced' | 'offline' | 'failed' | 'stopped'>();
    expectTypeOf(error).toEqualTypeOf<DatabaseError | undefined>();
    expectTypeOf(lastSyncedAt).toEqualTypeOf<number | undefined>();
  });
}

export function useSyncResult() {
  const result = useSync({ url: '/sync', enabled: false });
  expectTypeOf(result).toExtend<SyncStatus>();
  expectTypeOf(result.now).toExtend<MouseEventHandler>();
  expectTypeOf(result.now).returns.toEqualTypeOf<Promise<boolean>>();
  // @ts-expect-error A header's value is text.
  useSync({ url: '/sync', headers: { authorization: null } });
}
