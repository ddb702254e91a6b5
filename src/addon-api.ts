// All of the client that an add-on may use, beside `contract/`. It works through the public `Database`.

export { check, checkLimit } from './check.js';
export { callListener } from './client/call-listener.js';
export type {
  Database,
  ExecuteResult,
  Queryable,
  Transaction,
  TransferOptions,
} from './client/database.js';
export { explained } from './client/history-queries.js';
export { knownIndexes, type KnownIndex } from './client/known-indexes.js';
export { openThrough } from './client/open-database.js';
export { DATABASE_OPTIONS, type DatabaseOptions } from './client/options.js';
export { StatusStore } from './client/status-store.js';
export { syncAccessOf, type SyncAccess } from './client/sync-access.js';
export type { TableSchema } from './client/table-schema.js';
export { fingerprintOf } from './rows/fingerprint.js';
export type { RowMapping } from './rows/row-mapping.js';
export { createSharer } from './rows/share-values.js';
export type { DrizzleType } from './statement/drizzle-types.js';
export { ADAPT, type Adaptable } from './statement/orm-query.js';
export { checkTarget, type Target } from './statement/orm-target.js';
export { classOf } from './statement/params.js';
export type { PlainStatement } from './statement/plain-statement.js';
export { sql, SqlFragment } from './statement/sql.js';
export { toPlainStatement, type Statement } from './statement/statement.js';
export { lockManager } from './transport/lock-manager.js';
export { watchPageLifecycle } from './transport/page-lifecycle.js';
export {
  randomId,
  type RunAlone,
  type Transport,
  type TransportEvents,
  type TransportOptions,
} from './transport/transport.js';
export { warnOfUnknown } from './unknown-options.js';
