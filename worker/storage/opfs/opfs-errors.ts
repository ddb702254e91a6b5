import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import { takeLoggedError } from '../../sqlite/load-sqlite.js';
import { IoFailure } from '../../sqlite/served-file.js';
import { storageFullError } from '../storage.js';

export function explainIoError(code: string): DatabaseError | undefined {
  const thrown = takeLoggedError();
  // The pool never gives this code. It is a limit of SQLite's, and what was logged is older.
  return thrown === undefined || code === 'SQLITE_FULL' ? undefined : opfsError(thrown);
}

export function opfsError(failure: unknown): DatabaseError {
  const thrown = failure instanceof IoFailure ? (takeLoggedError() ?? failure) : failure;
  if (thrown instanceof DatabaseError) return thrown;
  // Out of space, a write either throws or comes up short.
  const isFull =
    (thrown as Error).name === 'QuotaExceededError' ||
    /write\(\) failure|Expected to write/.test(messageOf(thrown));
  return isFull
    ? storageFullError()
    : new DatabaseError('SQLITE_IOERR', `OPFS failed: ${messageOf(thrown)}`);
}

export function dataGoneError(): DatabaseError {
  return new DatabaseError(
    'STORAGE_UNAVAILABLE',
    'This database was kept in OPFS, but its file is gone or empty. No new one was made in its ' +
      'place. Import a backup, or to start again without the data, call deleteDatabase.',
  );
}
