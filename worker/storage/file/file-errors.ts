import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import { IoFailure } from '../../sqlite/served-file.js';

const NO_PERMISSION =
  'there is no permission. Writing needs it for the file and for its folder. To read only, pass readOnly.';
const CANNOT_OPEN: Partial<Record<string, string>> = {
  ENOENT:
    'its folder does not exist, or with readOnly, the file. Check the path, or make the folder.',
  ENOTDIR: 'a part of its path is not a folder.',
  EISDIR: 'it is a folder. Give the path of a file.',
  ELOOP: 'its symbolic links lead in a circle.',
  ENAMETOOLONG: 'its name is too long.',
  EMFILE: 'this process has too many files open.',
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: NO_PERMISSION,
};

export function systemCodeOf(error: unknown): string {
  return (error as { code?: string }).code ?? '';
}

/** Puts an error of the operating system in our terms. */
export function fileError(path: string, error: unknown): DatabaseError {
  if (error instanceof DatabaseError) return error;
  if (error instanceof IoFailure) return fileError(path, error.cause);
  const code = systemCodeOf(error);
  const cause = `Cause: ${messageOf(error)}`;
  if (/^E(NOSPC|DQUOT|FBIG)$/.test(code)) {
    return new DatabaseError(
      'SQLITE_FULL',
      `There is no room on the disk for ${path}. The database is whole, and this write was not ` +
        `applied. Free some space, and try again. ${cause}`,
    );
  }
  return CANNOT_OPEN[code]
    ? new DatabaseError('SQLITE_CANTOPEN', `Cannot open ${path}: ${CANNOT_OPEN[code]} ${cause}`)
    : new DatabaseError('SQLITE_IOERR', `Reading or writing ${path} failed. ${cause}`);
}

export function lockedError(path: string): DatabaseError {
  return new DatabaseError(
    'SQLITE_BUSY',
    `The database is locked: another program, or another openDatabaseFile, is using ${path}. ` +
      'Close it there, and call db.retry().',
  );
}

export function movedError(path: string): DatabaseError {
  return new DatabaseError(
    'SQLITE_READONLY_DBMOVED',
    `${path} was moved, replaced or deleted while it was open, so this write was not applied. ` +
      'db.export() still gives its data. Close it, and open it again.',
  );
}
