// Where a database stands with its server. `sqlitelive_sync` has one row, from the first sync on.

import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Standing } from '../../../src/contract/sync/requests.js';
import type { Connection } from '../../sqlite/connection.js';

const { sync, pending, rows } = HISTORY_TABLES;
const READ = `SELECT space, cursor, pulls_first FROM main.${sync}`;
const BEGIN = `INSERT INTO main.${sync} VALUES (?, NULL, 1, NULL)`;
const WRITE = `UPDATE main.${sync} SET space = ?, cursor = ?, pulls_first = ?, synced_at = coalesce(?, synced_at)`;
const MARK_ALL = `INSERT OR IGNORE INTO main.${pending} SELECT seq FROM main.${rows}`;

export interface SyncState extends Standing {
  /** Every row has been marked as pending. Those that the server has already need not be pushed. */
  pullsFirst: boolean;
}

export function readSyncState(connection: Connection): SyncState | undefined {
  const [found] = connection.run<[string | null, string | null, number]>(READ);
  return found && { space: found[0], cursor: found[1], pullsFirst: found[2] === 1 };
}

/** From here on, pending rows are kept track of. All that are there are. */
export function beginSyncing(connection: Connection, space: string | null): SyncState {
  connection.run(BEGIN, [space]);
  markAllPending(connection);
  return readSyncState(connection)!;
}

export function writeSyncState(
  connection: Connection,
  { space, cursor, pullsFirst }: SyncState,
  syncedAt: number | null,
): void {
  connection.run(WRITE, [space, cursor, Number(pullsFirst), syncedAt]);
}

export function markAllPending(connection: Connection): void {
  connection.run(MARK_ALL);
}
