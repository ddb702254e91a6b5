// The client, without React: calls, statements, rows, transport and transfers. What it shares with the
// worker is in `contract/`, and each optional part has a folder in `addons/`.

export { openDatabase } from './client/open-database.js';
export type {
  CallOptions,
  Database,
  DatabaseStatus,
  ExecuteResult,
  ExportOptions,
  ImportOptions,
  PreparedStatement,
  Queryable,
  Snapshot,
  StatementEvent,
  TableChanges,
  Transaction,
  TransactionOptions,
  TransferOptions,
  WatchOptions,
  WriteOptions,
} from './client/database.js';
export { deleteDatabase } from './client/delete-database.js';
export type { Encryption } from './client/encryption-option.js';
export type { Conflict } from './client/history-types.js';
export type { Checkpoint, DeltaResult } from './contract/history/requests.js';
export type { DatabaseOptions, Migration } from './client/options.js';
export type { TableSchema } from './client/table-schema.js';
export { getStorageInfo, requestPersistence, type StorageInfo } from './client/site-storage.js';
export { DatabaseError, type DatabaseErrorCode } from './contract/errors.js';
export type { DatabaseStats, Progress } from './contract/protocol.js';
export { ftsIndex, type FtsIndex, type FtsIndexOptions } from './addons/search/fts-index.js';
export { ftsQuery } from './addons/search/fts-query.js';
export { ftsSegments, type FtsSegment } from './addons/search/segments.js';
export { sql, type SqlFragment } from './statement/sql.js';
export type { Statement } from './statement/statement.js';
export { dumpSql } from './transfer/export-database.js';
export type { ImportSource } from './transfer/source.js';
export type { CommitEvent, LiveQueryInfo } from './contract/values/inspection.js';
export type { Param, Params, Row, SqlValue } from './contract/values/value.js';
