// The public shape of `db.history`.

import type {
  Checkpoint,
  ConflictPolicy,
  ConflictReason,
  DeltaResult,
} from '../contract/history/requests.js';
import type { Param, Row } from '../contract/values/value.js';
import type { ImportSource } from '../transfer/source.js';
import type { TransferOptions } from '../transfer/transfer-options.js';

/** A row that is kept out of its table, or a version of one that a merge has done away with. */
export interface Conflict {
  table: string;
  /** The columns of its primary key. */
  key: Row;
  /** All its columns, but the generated ones. */
  row: Row;
  reason: ConflictReason;
}

export interface ExportDeltaOptions extends TransferOptions {
  /** A checkpoint's id. Without it, the delta has every row. */
  since?: string;
}

export interface ImportDeltaOptions extends TransferOptions {
  /** Default: `'latest'`. */
  conflicts?: ConflictPolicy;
  /** Refuses a file that is larger once unpacked. It can only lower the limit of 1 GiB. */
  maxBytes?: number;
}

/** Undo, checkpoints and deltas, for the tables that the option `history` names. */
export interface History {
  /** Takes back this client's last write. False when there is none left. */
  undo(): Promise<boolean>;
  /** Takes back the last undo. False when there is none left. */
  redo(): Promise<boolean>;
  /** Marks the present state, to restore it or to export what changes after it. */
  checkpoint(label?: string): Promise<Checkpoint>;
  /** The oldest first. */
  checkpoints(): Promise<Checkpoint[]>;
  /** Puts the recorded tables back as they were, in one write that can be undone. */
  restore(id: string): Promise<void>;
  /** Frees the old rows that only this checkpoint kept. */
  dropCheckpoint(id: string): Promise<void>;
  /** A file of rows, for `importDelta` on another device. */
  exportDelta(options?: ExportDeltaOptions): Promise<Blob>;
  /** Merges a delta in, all or nothing. */
  importDelta(source: ImportSource, options?: ImportDeltaOptions): Promise<DeltaResult>;
  conflicts(): Promise<Conflict[]>;
  /** Writes a listed row into its table, with these changes. It is refused unless it then fits. */
  mend(conflict: Conflict, changes?: Record<string, Param | undefined>): Promise<void>;
  /** Takes a row off the list. One that was set aside is deleted, on every device. One that was refused gives way to the server's. */
  discard(conflict: Conflict): Promise<void>;
}
