import { DatabaseError } from '../../src/contract/errors.js';
import type { Connection } from '../sqlite/connection.js';
import { conflictClausesOf } from '../tracking/conflict-clauses.js';
import type { Tracker } from '../tracking/tracker.js';
import type { Compiled } from './compile.js';
import type { TransactionStack } from './transaction-stack.js';

/** A statement's error under the FAIL clause, which asks for its earlier rows to be kept. */
export class PartialFailure extends DatabaseError {}

/** No conflict clause governs these two. */
const ALWAYS_ABORTS = /^SQLITE_CONSTRAINT_(FOREIGNKEY|DATATYPE)$/;

interface Parts {
  connection: Connection;
  tracker: Tracker;
  stack: TransactionStack;
}

/**
 * Leaves what plain SQLite would of a statement that failed to change rows, and gives the error to
 * throw. `lastId` is `last_insert_rowid()` before the run that failed.
 */
export function afterFailure(
  { connection, tracker, stack }: Parts,
  statement: Compiled,
  error: unknown,
  lastId: number | bigint,
): unknown {
  // Only our triggers let this row get its rowid, which the next statement must not take for a parent's.
  const isDelayedRefusal =
    (error as DatabaseError).code === 'SQLITE_CONSTRAINT_FOREIGNKEY' &&
    connection.lastInsertRowId !== lastId &&
    connection.inTransaction &&
    tracker.hasDelayedRefusal(statement);
  if (isDelayedRefusal) connection.lastInsertRowId = lastId;

  const keepsRows =
    error instanceof DatabaseError &&
    error.code.startsWith('SQLITE_CONSTRAINT') &&
    !ALWAYS_ABORTS.test(error.code) &&
    connection.inTransaction &&
    conflictClausesOf(statement, tracker.schema).mayFail;
  tracker.recordFailure(statement, keepsRows ? stack.report : undefined);
  return keepsRows ? new PartialFailure(error.code, error.message, { sql: error.sql }) : error;
}
