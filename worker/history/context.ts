import type { Connection } from '../sqlite/connection.js';
import type { TransactionStack } from '../statements/transaction-stack.js';
import type { TableWriter } from './placing/table-writer.js';
import type { RecordedSchema } from './recorded-schema.js';
import type { RowStore } from './row-store.js';

/** What history works with during one call. */
export interface Context {
  connection: Connection;
  stack: TransactionStack;
  recorded: RecordedSchema;
  store: RowStore;
  writer: TableWriter;
}
