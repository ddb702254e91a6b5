// Every message between a client and the worker, and the names under which tabs find each other.

import type { WireError } from './errors.js';
import type { HistoryAction } from './history/requests.js';
import type { Secret, Stretching } from './secret.js';
import type { SyncAction } from './sync/requests.js';
import type { CommitEvent, LiveQueryInfo, StatementEvent } from './values/inspection.js';
import type { PackedRows, RowPatch } from './values/packed-rows.js';
import type { ParamRows } from './values/param-rows.js';
import type { BoundParams } from './values/value.js';

/** Raise it with any change that code of the last release could not follow. */
export const PROTOCOL = 1;

/** On OPFS. The storages that work in memory take less. */
export const MAX_IMPORT_BYTES = 2 ** 31;

/** Where a database is kept. */
export type StorageKind = 'opfs' | 'indexeddb' | 'memory';
/** Only `/node` opens a file, so no page has to reckon with one. */
export type AnyStorageKind = StorageKind | 'file';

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

/** How far an import or export has come. */
export interface Progress {
  /** Each counts from 0 again. */
  phase: 'download' | 'read' | 'check' | 'write';
  /** In bytes, but for `exportCsv`, which counts rows. */
  loaded: number;
  /** Undefined when it is not known. */
  total: number | undefined;
}

/** What a transaction does to set a database up. A worker of the first release ignores it. */
interface SetUp {
  /** Stand for the client's migrations. The commit records those that the database has had by then. */
  marks?: string[];
  /** Lifts the client's `readOnly` and `statementTimeoutMs`, as a migration does. */
  buildsIndexes?: boolean;
}

interface Begun {
  transaction: number;
  userVersion?: number;
  /** As in a `Welcome`, for a request with `marks`. */
  applied?: string[];
}

interface ImportRequest extends SetUp {
  source: Blob;
  timeoutMs: number;
  maxBytes?: number;
  encoding?: string;
  allowUnsupported?: boolean;
  /** It is refused unless the database is new. */
  isSeed?: boolean;
  /** The database that it makes belongs to no space, whichever the old one has synced with. */
  isReset?: boolean;
}

/** False keeps a write out of undo. A name joins it to the step before, if that has the same name. */
export type UndoOption = boolean | string;

interface Undoable {
  undo?: UndoOption;
}

/** Each request's arguments, and what it is answered with. */
interface Operations {
  /** `abortSign` is a blob URL, which the page revokes once it no longer wants the rows. */
  query: [{ statement: BoundStatement; maxRows?: number; abortSign?: string }, PackedRows];
  describe: [{ sql: string }, { columns: string[]; parameterCount: number; readOnly: boolean }];
  stats: [object, DatabaseStats];
  liveQueries: [object, LiveQueryInfo[]];
  /** Whether nothing has ever been committed. */
  isNew: [object, boolean];

  execute: [Undoable & { statement: BoundStatement }, WriteResult];
  executeMany: [Undoable & { sql: string; paramRows: ParamRows }, WriteResult];
  batch: [Undoable & { statements: BoundStatement[] }, WriteResult[]];
  executeScript: [Undoable & { sql: string }, void];

  /** With `migration`, the commit checks foreign keys and sets `user_version` to that number. */
  begin: [SetUp & Undoable & { timeoutMs: number; migration?: number }, Begun];
  commit: [object, void];
  rollback: [object, void];
  beginNested: [object, void];
  commitNested: [object, void];
  rollbackNested: [object, void];

  /** Begins a transaction on a copy of the file. Its commit makes that copy the database. */
  import: [ImportRequest, Begun];
  export: [{ format: 'sqlite' | 'sql'; gzip: boolean }, Blob];

  history: [HistoryAction, unknown];
  exportDelta: [{ since?: string }, Blob];
  sync: [SyncAction, unknown];

  openCursor: [{ statement: BoundStatement }, { cursor: number }];
  fetchPage: [{ cursor: number }, CursorPage];
  closeCursor: [{ cursor: number }, void];

  /**
   * Starts a live query, or runs it again. Its results come as `Delivery.updates`. A worker of the
   * first release ignores `throttleMs`.
   */
  watch: [{ subscription: number; statement: BoundStatement; throttleMs?: number }, void];
  /** With `isResumed`, commits may have gone unseen, so it reports its tables at once. */
  observe: [{ subscription: number; tables: string[]; isResumed?: boolean }, void];
  listen: [{ subscription: number; to: 'statements' | 'commits' }, void];
  unsubscribe: [{ subscription: number }, void];

  /** Answered once all that the client asked for earlier is done. */
  finish: [object, void];
  /** Stands in the worker's queue for a `Join`, which is answered with a `Welcome`. */
  join: [object, void];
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
  /** The client has the answer to every call with a lower id. */
  settledBelow: number;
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
  /** For `observe` and `listen`. */
  events?: [
    subscription: number,
    event: { tables: string[] } | CommitEvent | StatementEvent<WireError>,
  ][];
  replies?: Reply[];
  progress?: { id: number; progress: Progress };
  /** The worker has rolled back a transaction of this client. */
  rolledBack?: { transaction: number; error: WireError };
  /** Another client has applied a migration that this one does not know. */
  isOutdated?: boolean;
}

/** What holds for one client, whichever tab leads. */
export interface SessionOptions {
  readOnly: boolean;
  durability: 'full' | 'relaxed';
  statementTimeoutMs: number;
  maxResultBytes: number;
  /** How many migrations the client knows, if it has that option. */
  migrations?: number;
  /** The tables that the client asks to have recorded. The worker checks it. */
  history?: readonly string[];
  /** Names the client's undo steps, for all its life. One of the first release has none. */
  undoId?: string;
}

/** Asks a worker for a new session. It replaces any that the client had. */
export interface Join {
  type: 'join';
  protocol: number;
  worker: string;
  client: string;
  /** Names this session, and a follower's channel for it. */
  link: string;
  session: SessionOptions;
  /** Its worker does not start, so there is no use in making way for it. */
  cannotLead?: boolean;
}

/** The worker's first word in a session. */
export interface Welcome {
  type: 'welcome';
  link: string;
  storage: AnyStorageKind;
  /** Differs once the database has been deleted and made again. */
  databaseId?: string;
  userVersion: number;
  /** The marks of its first migrations, as far as they are on record. Absent if this worker keeps none. */
  applied?: string[];
  /** The database has no schema yet. */
  isEmpty: boolean;
  /** Why the stored file cannot be opened. Only an export or an import is of any use. */
  damage?: WireError;
  /** How the client's earlier writes ended. One that is not here was not applied. */
  outcomes: Reply[];
  /** Nothing is stored in the clear. A worker of the first release ignores a secret, and omits this. */
  isEncrypted?: boolean;
  /** With it, this is no session yet. Another `Welcome` answers the `Proof`. */
  challenge?: { text: string; stretching: Stretching };
}

/** A follower's answer to a challenge. */
export interface Proof {
  type: 'proof';
  proof: ArrayBuffer;
}

export type ToSession = Calls | { type: 'leave' };
export type FromSession = Welcome | Delivery;

export interface Open {
  type: 'open';
  worker: string;
  name: string;
  storage: AnyStorageKind | 'auto';
  statementCacheSize: number;
  /** Those of the page that starts the worker. It makes way for a client that knows more. */
  migrations?: number;
  /** Open only this database, and never make a new one in its place. */
  databaseId?: string;
  secret?: Secret;
  /** It serves no client. It brings the database under the next secret, or none, and is `done`. */
  change?: { next: Secret | undefined };
}

/** From a page to the worker that it started. */
export type ToWorker = Open | Join | ToSession | { type: 'shutdown' };

export type FromWorker =
  /** It now holds its `lifeLock`. */
  | { type: 'started'; protocol: number }
  | FromSession
  /** A tab with newer code has come, and should lead. */
  | { type: 'yield' }
  | { type: 'failed'; error: WireError }
  | { type: 'crashed'; error: WireError }
  | { type: 'done' };

// What follows is how releases meet. Whatever `PROTOCOL` becomes, these messages, the first three
// fields of `Join`, and these names must stay as they are.

/** On a database's channel, which its worker and all its clients hear. */
export type Broadcast =
  /** Asks the leader to show itself. */
  | { type: 'seek' }
  | { type: 'leader'; protocol: number; worker: string; knowsHistory?: true }
  | Join
  /** Asks every client to let go. */
  | { type: 'delete' }
  /** The data is gone. It is for the clients of `worker`, or else for those that let go on `delete`. */
  | { type: 'deleted'; worker?: string };

const PREFIX = 'react-live-sqlite';

export interface SharedNames {
  channel: string;
  /** Shared by every client. Deleting takes it alone. */
  openLock: string;
  /** Held by the page that runs the worker. */
  leaderLock: string;
  /** Held by the worker, which can outlive its page's locks by a moment. */
  storageLock: string;
  /** Held by the client that is fetching the seed. */
  seedLock: string;
}

export function sharedNames(database: string): SharedNames {
  // JSON escapes half a surrogate pair, which the browser would replace.
  const name = (kind: string): string => `${PREFIX}:${kind}:${JSON.stringify(database)}`;
  return {
    channel: name('channel'),
    openLock: name('open'),
    leaderLock: name('leader'),
    storageLock: name('storage'),
    seedLock: name('seed'),
  };
}

/** A lock that a client or worker holds for life, so that others can wait for its end. */
export function lifeLock(id: string): string {
  return `${PREFIX}:life:${id}`;
}

export function linkChannel(link: string): string {
  return `${PREFIX}:link:${link}`;
}
