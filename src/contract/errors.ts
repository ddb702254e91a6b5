/** SQLite's extended result code by name, or one of ours. `docs/errors.md` explains each. */
export type DatabaseErrorCode =
  | `SQLITE_${string}`
  | 'ABORTED'
  | 'ASK_FAILED'
  | 'DATABASE_CLOSED'
  | 'DATABASE_DELETED'
  | 'DATABASE_OUTDATED'
  | 'DATABASE_TOO_NEW'
  | 'FILE_TOO_LARGE'
  | 'HISTORY_CONFLICT'
  | 'INCOMPLETE_SCRIPT'
  | 'INVALID_ARGUMENT'
  | 'INVALID_FILE'
  | 'INVALID_PARAMETERS'
  | 'INVALID_ROW'
  | 'LEADER_CHANGED'
  | 'LEADER_UNRESPONSIVE'
  | 'MIGRATION_FAILED'
  | 'MULTIPLE_STATEMENTS'
  | 'NO_PROVIDER'
  | 'OUTCOME_UNKNOWN'
  | 'READ_ONLY'
  | 'RESULT_TOO_LARGE'
  | 'SEED_FAILED'
  | 'STATEMENT_REFUSED'
  | 'STATEMENT_TIMEOUT'
  | 'STORAGE_MISMATCH'
  | 'STORAGE_UNAVAILABLE'
  | 'SYNC_FAILED'
  | 'SYNC_REFUSED'
  | 'SYNC_UNAUTHORIZED'
  | 'SYNC_UNREACHABLE'
  | 'SYNC_WRONG_SPACE'
  | 'TRANSACTION_CLOSED'
  | 'TRANSACTION_TIMEOUT'
  | 'WORKER_FAILED'
  | 'WRITE_IN_QUERY'
  | 'WRONG_KEY';

/** Every failure of this library. It never holds a bound value, so it is safe to log. */
export class DatabaseError extends Error {
  override readonly name = 'DatabaseError';
  /** Stable across releases, unlike the message. */
  declare readonly code: DatabaseErrorCode;
  /** The statement that failed, when there is one. */
  declare readonly sql: string | undefined;
  /** The index in `sql` of what is wrong, when SQLite can tell. */
  declare readonly offset: number | undefined;

  constructor(
    code: DatabaseErrorCode,
    message: string,
    details: { sql?: string; offset?: number; cause?: unknown } = {},
  ) {
    // `Error` takes the cause from them, if they have one.
    super(message, details);
    this.code = code;
    this.sql = details.sql;
    this.offset = details.offset;
  }
}

/** An error as it crosses a thread: structured cloning would drop its class and its fields. */
export interface WireError {
  code: DatabaseErrorCode;
  message: string;
  sql?: string;
  offset?: number;
}

export function toWireError({ code, message, sql, offset }: DatabaseError): WireError {
  return { code, message, sql, offset };
}

export function fromWireError(error: WireError): DatabaseError {
  return new DatabaseError(error.code, error.message, error);
}

/** The text of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : String(thrown);
}

export function abortedError(cause?: unknown): DatabaseError {
  return new DatabaseError('ABORTED', 'The call was aborted, and changed nothing.', { cause });
}

export function deletedError(): DatabaseError {
  return new DatabaseError(
    'DATABASE_DELETED',
    'The database was deleted. Open it again to start a new one.',
  );
}

export function outdatedError(sql?: string): DatabaseError {
  return new DatabaseError(
    'DATABASE_OUTDATED',
    'Another tab runs a newer version of this application. Reload this tab to go on.',
    { sql },
  );
}

export function leaderChangedError(): DatabaseError {
  return new DatabaseError(
    'LEADER_CHANGED',
    'The tab or worker that held the database went away, and with it this transaction or ' +
      'iteration. It changed nothing. Run it again.',
  );
}

export function storageMismatchError(actual: string, asked: string): DatabaseError {
  return new DatabaseError(
    'STORAGE_MISMATCH',
    `This database is kept in ${actual}, not ${asked}. Open it with storage: 'auto'.`,
  );
}

export function notEncryptedError(): DatabaseError {
  return new DatabaseError(
    'STORAGE_MISMATCH',
    'This database is not encrypted. Open it without encryption, and call db.changeEncryption().',
  );
}

export function tooNewToOpenError(): DatabaseError {
  return new DatabaseError(
    'DATABASE_TOO_NEW',
    'The database was stored by a newer version of react-live-sqlite, and was left untouched. ' +
      'Reload to get the newer code.',
  );
}

export function wrongKeyError(): DatabaseError {
  return new DatabaseError(
    'WRONG_KEY',
    'The database is encrypted, and the passphrase or key is wrong or missing. It was left ' +
      'untouched. Open it with the right one, as the option encryption.',
  );
}

export function noHistoryError(): DatabaseError {
  return new DatabaseError(
    'INVALID_ARGUMENT',
    "This database records no history. Open it with the tables to record, as in history: ['notes'].",
  );
}

/** `cause` has no full stop. */
export function historyConflictError(cause: string): DatabaseError {
  return new DatabaseError('HISTORY_CONFLICT', `Nothing was changed, because ${cause}.`);
}

export function invalidFileError(cause: string): DatabaseError {
  return new DatabaseError(
    'INVALID_FILE',
    `The file was not imported, and nothing was changed: ${cause}`,
  );
}

export function tooLargeError(maxBytes: number): DatabaseError {
  const limit = maxBytes % 2 ** 20 === 0 ? `${maxBytes / 2 ** 20} MiB` : `${maxBytes} bytes`;
  return new DatabaseError(
    'FILE_TOO_LARGE',
    `The file was not imported, and nothing was changed: it, or what it unpacks to, is over the limit of ${limit}.`,
  );
}
