import {
  useCallback,
  useEffect,
  useInsertionEffect,
  useMemo,
  useRef,
  useSyncExternalStore,
} from 'react';
import { checkSyncOptions } from '../src/addons/sync/start-sync.js';
import { STARTING } from '../src/addons/sync/status.js';
import type { SyncOptions, SyncStatus } from '../src/addons/sync/types.js';
import { sharedSyncOf } from './bridge/shared-sync.js';
import { subscribeToNothing } from './bridge/subscribe-to-nothing.js';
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
  const { enabled = true, ...given } = { ...options };
  if (enabled) checkSyncOptions('useSync', given);
  const db = useDatabase();
  const shared = enabled ? sharedSyncOf(db, String(given.url)) : undefined;
  const latest = useRef({ shared, given });
  useInsertionEffect(() => {
    latest.current = { shared, given };
  });

  useEffect(() => {
    // Between a render for another server and this effect's end, a request must not get its token.
    let own = latest.current.given;
    return shared?.join(
      () => (own = latest.current.shared === shared ? latest.current.given : own),
    );
  }, [shared]);

  // A new token need not wait for the backoff that the old one has earned.
  const headers = JSON.stringify(given.headers);
  useEffect(() => {
    if (shared?.getStatus().error?.code === 'SYNC_UNAUTHORIZED') void shared.now();
  }, [shared, headers]);

  const now = useCallback(async () => {
    // A child's effect runs before the one that joins.
    await Promise.resolve();
    return latest.current.shared?.now() ?? false;
  }, []);
  const status = useSyncExternalStore(
    shared?.onStatus ?? subscribeToNothing,
    () => shared?.getStatus() ?? STOPPED,
    () => (shared ? STARTING : STOPPED),
  );
  return useMemo(() => ({ ...status, now }), [status, now]);
}
