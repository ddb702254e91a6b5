import { useCallback, useEffect, useInsertionEffect, useMemo, useRef, useState } from 'react';
import { checkSyncOptions, startSync } from '../src/addons/sync/start-sync.js';
import { STARTING } from '../src/addons/sync/status.js';
import type { Sync, SyncOptions, SyncStatus } from '../src/addons/sync/types.js';
import { useDatabase } from './use-database.js';

export interface UseSyncOptions extends SyncOptions {
  /** False stops it, as while nobody is logged in. Default: true. */
  enabled?: boolean;
}

export interface UseSyncResult extends SyncStatus {
  /** As `sync.now`, but a failure resolves with false, and is left in `error`. */
  readonly now: () => Promise<boolean>;
}

const STOPPED: SyncStatus = { ...STARTING, state: 'stopped' };

/** Syncs the provider's database while it is mounted, and gives the status. No option needs memoising. */
export function useSync(options: UseSyncOptions): UseSyncResult {
  const db = useDatabase();
  const { enabled = true, ...given } = { ...options };
  if (enabled) checkSyncOptions('useSync', given);
  const url = String(given.url);
  const running = useRef<Sync>(undefined);
  // Marked with what it is of, so that another user's database never shows the last one's status.
  const key = useMemo(() => ({ db, url, enabled }), [db, url, enabled]);
  const latest = useRef({ key, given });
  useInsertionEffect(() => {
    latest.current = { key, given };
  });
  const [told, setTold] = useState<{ key: object; status: SyncStatus }>();

  useEffect(() => {
    if (!key.enabled) return;
    // Between a render for another user and this effect's end, a request must not get their token.
    let own = latest.current.given;
    const current = (): SyncOptions =>
      (own = latest.current.key === key ? latest.current.given : own);
    const sync = (running.current = startSync(key.db, {
      url: key.url,
      headers() {
        const { headers = {} } = current();
        return typeof headers === 'function' ? headers() : headers;
      },
      fetch: (...request) => (current().fetch ?? fetch)(...request),
    }));
    const tell = (status: SyncStatus): void => setTold({ key, status });
    const unsubscribe = sync.onStatus(tell);
    tell(sync.getStatus());
    return () => {
      unsubscribe();
      running.current = undefined;
      void sync.stop();
    };
  }, [key]);

  const now = useCallback(
    async () =>
      (await running.current?.now().then(
        () => true,
        () => false,
      )) ?? false,
    [],
  );
  const status = told?.key === key ? told.status : enabled ? STARTING : STOPPED;
  return useMemo(() => ({ ...status, now }), [status, now]);
}
