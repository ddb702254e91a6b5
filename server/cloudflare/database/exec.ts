import type { DurableStorage } from '../platform.js';

/** Runs a statement to its end. A cursor that is left open would lock its tables until it is collected. */
export function exec(storage: DurableStorage, sql: string, ...values: unknown[]): unknown[][] {
  return [...storage.sql.exec(sql, ...values).raw()];
}
