// What the handler asks of a store. All of it can cross a network as JSON.

import type { RowId } from '../src/contract/history/read-row.js';
import type { TextRow } from '../src/contract/sync/wire.js';

/** One of a space's commits. A space that has had none is at `NO_COMMIT`. */
export interface Commit {
  number: number;
  /** Random, so that a store which was reset or restored does not make the same commit again. */
  token: string;
}

export const NO_COMMIT: Commit = { number: 0, token: '' };

/** A client has pulled the rows up to `seq`, and heard of nothing later than this commit. */
export interface Cursor extends Commit {
  seq: number;
}

/** A row that has been checked. Without a state, it only asks for the stored one. */
export interface OfferedRow extends RowId {
  state?: string;
}

export interface Offer {
  cursor: Cursor;
  rows: OfferedRow[];
}

export interface Outcome {
  cursor: Cursor;
  isRestart: boolean;
  remaining: number;
  /** How many of the offered rows it has dealt with. */
  taken: number;
  /** The indexes of those that would have grown too large. */
  tooLarge: number[];
  rows: TextRow[];
}

/** What `postgresStore` and `durableObjectStore` give, for `createSyncHandler`. */
export interface SyncStore {
  /** Never set. The published type has no methods, and without this would take a pool for a store. */
  readonly '~syncStore'?: never;
  /** @internal */
  exchange(space: string, offer: Offer): Promise<Outcome>;
  /** @internal Resolves once the space may have a commit with another token, or after `ms`, or on the abort. It does not reject. */
  waitForNews(space: string, token: string, ms: number, signal: AbortSignal): Promise<void>;
}
