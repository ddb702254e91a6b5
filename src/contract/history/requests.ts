import type { Cell } from './cell.js';

/**
 * Why a row is listed. It does not fit: `'unique'`, it has an older rival; `'orphan'`, its parent is
 * missing; `'check'`, a `CHECK`, `NOT NULL`, type or trigger refuses it. Or another device has
 * `'deleted'` it though it was edited here, or has `'replaced'` it by an insert of the same key.
 * Or the sync server has `'refused'` it.
 */
export type ConflictReason = 'unique' | 'orphan' | 'check' | 'deleted' | 'replaced' | 'refused';

/** Who wins a row that both sides have changed. With `'latest'`, each column's later edit does. */
export type ConflictPolicy = 'latest' | 'local' | 'incoming';

export interface Checkpoint {
  id: string;
  label: string | null;
  /** In ms, as `Date.now()` gives it. */
  createdAt: number;
}

/** What importing a delta did. */
export interface DeltaResult {
  /** The rows of the file that brought something new. */
  changed: number;
  /** The rows of the file that this database had already, or has in a later version. */
  unchanged: number;
  /** How many rows `conflicts()` now lists. */
  conflicts: number;
}

export interface ListedConflict {
  table: string;
  key: Record<string, Cell>;
  /** Tells which is meant, where several versions of one row are listed. */
  row?: Record<string, Cell>;
  reason: ConflictReason;
}

/** Each is one commit. */
export type HistoryAction =
  /** Records the tables that the session names, from now on. */
  | { action: 'record' | 'undo' | 'redo' }
  | { action: 'checkpoint'; label: string | null }
  | { action: 'restore' | 'dropCheckpoint'; id: string }
  | { action: 'discard'; conflict: ListedConflict }
  | { action: 'mend'; conflict: ListedConflict; changes: [column: string, value: Cell][] }
  | { action: 'importDelta'; source: Blob; conflicts: ConflictPolicy; maxBytes?: number };
