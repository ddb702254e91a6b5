// The public shape of a database.

import type { Role } from '../transport/transport.js';
import type { DatabaseError } from '../contract/errors.js';
import type { DatabaseStats, StorageKind } from '../contract/protocol.js';
import type { Builder } from '../statement/orm-query.js';
import type { Statement, StatementObject } from '../statement/statement.js';
import type { ImportSource } from '../transfer/source.js';
import type { TransferOptions } from '../transfer/transfer-options.js';
import type {
  CommitEvent,
  LiveQueryInfo,
  StatementEvent as EventWith,
} from '../contract/values/inspection.js';
import type { Params, Row } from '../contract/values/value.js';
import type { Encryption } from './encryption-option.js';
import type { History } from './history-types.js';
import type { TableSchema } from './table-schema.js';

export interface CallOptions {
  /** Drops the call while it waits, and stops a running read. A started write goes on. */
  signal?: AbortSignal;
}

export interface WriteOptions extends CallOptions {
  /**
   * False keeps the write out of undo, and true makes it a step of its own, even in a draft's save.
   * A name joins it to the step before, if that has the same name.
   * It means nothing on a call inside a transaction.
   */
  undo?: boolean | string;
}

export interface TransactionOptions extends WriteOptions {
  /** How long it may sit idle before it is rolled back. Default: 10,000. */
  timeoutMs?: number;
}

export type { TransferOptions };

export interface ExportOptions extends TransferOptions {
  gzip?: boolean;
}

export interface ImportOptions extends TransferOptions {
  /**
   * Reads the file, migrated, before it replaces anything. `userVersion` is what it had before that.
   * Throw, or return false or null, to refuse it.
   */
  check?: (tx: Snapshot, file: { userVersion: number }) => unknown;
  /** Refuses a file that is larger once unpacked. It can only lower the storage's own limit. */
  maxBytes?: number;
  /** For a dump that is in neither UTF-8 nor UTF-16, such as `'windows-1252'`. */
  encoding?: string;
  /** Takes a file with a view, trigger or table that fails here, when it is used. */
  allowUnsupported?: boolean;
}

export interface ExecuteResult<R = Row> {
  /** The rows that the statement itself inserted, updated or deleted. */
  changes: number;
  /** The rowid of the latest insert. It means something only after an insert. */
  lastInsertRowId: number | bigint;
  /** What a `RETURNING` clause, or a query, gave. */
  rows: R[];
}

/** A statement with its parameters. One that carries its own takes the options right after it. */
export type StatementArguments<R = unknown, Options = CallOptions> =
  | [statement: Statement | Builder<R>, params?: Params, options?: Options]
  | [statement: StatementObject | Builder<R>, options: Options];

/** What a database and a transaction can both do. */
export interface Queryable {
  /** Reads rows. It refuses a statement that writes. */
  query<R = Row>(...args: StatementArguments<R>): Promise<R[]>;
  /** Reads the first row, or null. */
  queryOne<R = Row>(...args: StatementArguments<R>): Promise<R | null>;
  /** Runs any one statement. */
  execute<R = Row>(...args: StatementArguments<R, WriteOptions>): Promise<ExecuteResult<R>>;
  /** Runs one statement for each set of parameters, all or nothing. `changes` is their sum. */
  executeMany<R = Row>(
    sql: string,
    paramRows: Iterable<Params>,
    options?: WriteOptions,
  ): Promise<ExecuteResult<R>>;
  /** Runs several statements in one round trip, all or nothing. */
  batch(statements: readonly Statement[], options?: WriteOptions): Promise<ExecuteResult[]>;
  /** Runs text that holds several statements, such as a dump, all or nothing. */
  executeScript(text: string, options?: WriteOptions): Promise<void>;
}

/** Reads that all see the same commit. */
export type Snapshot = Pick<Queryable, 'query' | 'queryOne'>;

export interface Transaction extends Queryable {
  /** A nested transaction. If it throws, only its own work is undone. */
  transaction<T>(work: (tx: Transaction) => T | Promise<T>): Promise<T>;
}

export interface PreparedStatement<R = Row> {
  readonly columns: string[];
  readonly parameterCount: number;
  readonly readOnly: boolean;
  query(params?: Params, options?: CallOptions): Promise<R[]>;
  execute(params?: Params, options?: WriteOptions): Promise<ExecuteResult<R>>;
}

export interface DatabaseStatus {
  readonly state: 'opening' | 'ready' | 'outdated' | 'failed' | 'closed';
  /** Undefined until it is known, and for a file under Node. */
  readonly storage: StorageKind | undefined;
  /** Undefined until it is known. */
  readonly role: Role | undefined;
  /** Why it failed, is outdated or was closed from elsewhere, or that the leader is not answering. */
  readonly error: DatabaseError | undefined;
}

export interface WatchOptions {
  /**
   * Runs the query at most once in this many ms, and lets no write wait for the run that it causes.
   * Its rows may then lag behind other queries, and always end on the last commit. Default: 0, for none.
   */
  throttleMs?: number;
}

export interface TableChanges {
  /** Those of the observed tables that the commit changed, as the schema spells them. */
  tables: string[];
}

/** One run of a statement. It never holds a bound value. */
export type StatementEvent = EventWith<DatabaseError>;

export interface Database extends Queryable {
  /** Resolves when the database is open and migrated. Calls wait for it by themselves. */
  readonly ready: Promise<void>;
  /** Undo, checkpoints and deltas. It needs the option `history`. */
  readonly history: History;
  /** Commits when `work` returns, and rolls back when it throws. Other callers wait meanwhile. */
  transaction<T>(
    work: (tx: Transaction) => T | Promise<T>,
    options?: TransactionOptions,
  ): Promise<T>;
  /** Checks a statement and describes it. There is nothing to release. */
  prepare<R = Row>(sql: string): Promise<PreparedStatement<R>>;
  /** Reads one committed snapshot a page at a time. The loop may write. */
  iterate<R = Row>(...args: StatementArguments<R>): AsyncGenerator<R, void, undefined>;
  /** Calls `onRows` with the result, and again whenever it changes. Returns a way to stop. */
  watch<R = Row>(
    statement: Statement | Builder<R>,
    onRows: (rows: R[]) => void,
    onError?: (error: DatabaseError) => void,
    options?: WatchOptions,
  ): () => void;
  /** Calls `listener` after each commit that changes one of `tables`. Returns a way to stop. */
  onChange(tables: readonly string[], listener: (changes: TableChanges) => void): () => void;
  /** Calls `listener` after each commit of any tab. Returns a way to stop. */
  onCommit(listener: (event: CommitEvent) => void): () => void;
  /** Calls `listener` after each statement that runs for this client. Returns a way to stop. */
  onStatement(listener: (event: StatementEvent) => void): () => void;
  /** The same object until the status changes. */
  getStatus(): DatabaseStatus;
  /** Calls `listener` whenever the status changes. Returns a way to stop. */
  onStatus(listener: (status: DatabaseStatus) => void): () => void;
  /** The worker's counters. */
  stats(): Promise<DatabaseStats>;
  /** The tables and views, with their columns, keys and indexes. */
  schema(): Promise<TableSchema[]>;
  /** The live queries of every tab, with what each depends on and has cost. */
  liveQueries(): Promise<LiveQueryInfo[]>;
  /** The database as a standard SQLite file. Of one that has failed, the bytes that are stored. */
  export(options?: ExportOptions): Promise<Blob>;
  /** Replaces the database with a file, all or nothing. It also mends one that has failed. */
  import(source: ImportSource, options?: ImportOptions): Promise<void>;
  /**
   * Puts the database under another passphrase or key, or with `null` under none, all or nothing. It
   * also encrypts a plain one. Other clients then need the new one.
   */
  changeEncryption(encryption: Encryption | null): Promise<void>;
  /** @internal For the inspector: deletes all data, and then seeds and migrates it anew. */
  reset(options?: TransferOptions): Promise<void>;
  /** Opens it again after a failure or a deletion, or rejects with the reason. Live queries go on. */
  retry(): Promise<void>;
  /** Finishes the calls that were already made, and refuses later ones. */
  close(): Promise<void>;
}
