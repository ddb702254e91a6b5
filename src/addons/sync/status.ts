import type { Backlog } from './backlog.js';
import type { Link, SyncStatus } from './types.js';

export const STARTING: SyncStatus = {
  state: 'syncing',
  pending: 0,
  lastSyncedAt: undefined,
  error: undefined,
  progress: undefined,
};

/** A call or a live query can hear of these before the database's status tells. */
const ENDS = ['DATABASE_CLOSED', 'DATABASE_DELETED'];

/** `last` lends its error, if that says the same, so that listeners hear only of changes. */
export function statusOf(link: Link, backlog: Backlog, last: SyncStatus): SyncStatus {
  let { state, error } = link;
  if (state === 'synced' || state === 'syncing') {
    error = backlog.error;
    state = error ? 'failed' : backlog.hasWork ? 'syncing' : state;
  }
  if (error && ENDS.includes(error.code)) [state, error] = ['stopped', undefined];
  return {
    state,
    pending: backlog.pending,
    lastSyncedAt: link.lastSyncedAt ?? backlog.syncedAt,
    error: error && error.message === last.error?.message ? last.error : error,
    progress: link.progress,
  };
}
