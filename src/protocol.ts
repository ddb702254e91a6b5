// Every message between a client and the worker.

import type { WireError } from './errors.js';
import type { PackedRows, RowPatch } from './values/packed-rows.js';
import type { BoundParams } from './values/value.js';

/** Where a database is kept. */
export type StorageKind = 'opfs' | 'memory';

export interface BoundStatement {
  sql: string;
  params: BoundParams;
}

export interface WriteResult {
  changes: number;
  lastInsertRowId: number | bigint;
  /** Absent when the statement returned none. */
  rows?: PackedRows;
}

export interface CursorPage extends Omit<PackedRows, 'bytes'> {
  /** A `Blob` when the page was set aside, out of the worker's memory, to let a write through. */
  bytes: Uint8Array | Blob;
  done: boolean;
}

/** Counters of the worker. They cover every client of the database. */
export interface DatabaseStats {
  statementCache: { size: number; capacity: number; hits: number; misses: number };
  /** The tables that something observes, or did a moment ago. */
  trackedTables: string[];
  liveQueries: number;
  /** How often any live query has run, first runs included. */
  liveQueryRuns: number;
  /** The size of SQLite's WebAssembly memory, which never shrinks. */
  heapBytes: number;
}

/** Each request's arguments, and what it is answered with. */
interface Operations {
  query: [{ statement: BoundStatement; maxRows?: number }, PackedRows];
  describe: [{ sql: string }, { columns: string[]; parameterCount: number; readOnly: boolean }];
  stats: [object, DatabaseStats];

  execute: [{ statement: BoundStatement }, WriteResult];
  executeMany: [{ sql: string; paramRows: BoundParams[] }, WriteResult];
  batch: [{ statements: BoundStatement[] }, WriteResult[]];
  executeScript: [{ sql: string }, void];

  /** With `migration`, the commit checks foreign keys and sets `user_version` to that number. */
  begin: [{ timeoutMs: number; migration?: number }, { transaction: number }];
  commit: [object, void];
  rollback: [object, void];
  beginNested: [object, void];
  commitNested: [object, void];
  rollbackNested: [object, void];

  openCursor: [{ statement: BoundStatement }, { cursor: number }];
  fetchPage: [{ cursor: number }, CursorPage];
  closeCursor: [{ cursor: number }, void];

  /** Starts a live query, or runs it again. Its results come as `Delivery.updates`. */
  watch: [{ subscription: number; statement: BoundStatement }, void];
  observe: [{ subscription: number; tables: string[] }, void];
  unsubscribe: [{ subscription: number }, void];

  /** Answered once all that the client asked for earlier is done. */
  finish: [object, void];
}

export type RequestType = keyof Operations;
export type Request<T extends RequestType = RequestType> = {
  [K in T]: { type: K } & Operations[K][0];
}[T];
export type Result<T extends RequestType> = Operations[T][1];

export type WriteRequest = Request<'execute' | 'executeMany' | 'batch' | 'executeScript'>;

export function isWrite(request: Request): request is WriteRequest {
  const { type } = request;
  return (
    type === 'execute' || type === 'batch' || type === 'executeMany' || type === 'executeScript'
  );
}

export interface Call {
  /** Counts up within a client. A transaction or cursor is known by the id that opened it. */
  id: number;
  request: Request;
  transaction?: number;
}

/** What a client asked for in one tick. */
export interface Calls {
  type: 'calls';
  calls: Call[];
  /** Earlier calls to drop, if they have not started. */
  cancelled?: number[];
}

export interface Reply {
  id: number;
  value?: unknown;
  error?: WireError;
}

export type LiveUpdate = { subscription: number } & ({ patch: RowPatch } | { error: WireError });

/** All that one commit, or one run of reads, has for a client. It is applied in one step. */
export interface Delivery {
  type: 'delivery';
  updates?: LiveUpdate[];
  reports?: { subscription: number; tables: string[] }[];
  replies?: Reply[];
  /** The worker has rolled back a transaction of this client. */
  rolledBack?: { transaction: number; error: WireError };
}

/** What holds for one client, whichever tab leads. */
export interface SessionOptions {
  readOnly: boolean;
  durability: 'full' | 'relaxed';
  statementTimeoutMs: number;
  maxResultBytes: number;
}

/** The worker's first word to a client. */
export interface Welcome {
  type: 'welcome';
  storage: StorageKind;
  userVersion: number;
  /** The database has no schema yet. */
  isEmpty: boolean;
}

export interface Open {
  type: 'open';
  name: string;
  storage: StorageKind | 'auto';
  statementCacheSize: number;
  session: SessionOptions;
}

/** From the page to the worker that it started. */
export type ToWorker = Open | Calls | { type: 'shutdown' } | { type: 'delete'; name: string };

export type FromWorker =
  | { type: 'started' }
  | Welcome
  | Delivery
  | { type: 'failed'; error: WireError }
  | { type: 'done' };
