import { DatabaseError } from '../../src/contract/errors.js';
import type { Connection } from '../sqlite/connection.js';
import { REQUEST_LOG } from '../tracking/reserved-names.js';

export function isDamage(error: unknown): error is DatabaseError {
  return error instanceof DatabaseError && /^SQLITE_(CORRUPT|NOTADB)/.test(error.code);
}

/**
 * Runs `open`, and reads what every session needs. If the file is too damaged for that, the worker
 * still serves, so that the bytes can be exported or a backup imported. The damage is returned.
 */
export function openOrStandIn(connection: Connection, open: () => void): DatabaseError | undefined {
  try {
    open();
    const hasLog = connection.runOnce(`SELECT 1 FROM sqlite_schema WHERE name = '${REQUEST_LOG}'`);
    if (hasLog.length > 0) connection.runOnce(`SELECT max(length(outcomes)) FROM ${REQUEST_LOG}`);
    return undefined;
  } catch (error) {
    if (!isDamage(error)) throw error;
    standIn(connection);
    return new DatabaseError(
      error.code,
      `The stored database is damaged, and was left as it is: ${error.message}. ` +
        'db.export() still gives its bytes, and db.import() replaces it with a backup.',
    );
  }
}

export function standIn(connection: Connection): void {
  connection.reopen(':memory:');
  connection.runOnce('PRAGMA query_only = ON');
}
