import { invalidFileError, type DatabaseError } from '../../../src/contract/errors.js';

export function truncatedError(detail: string): DatabaseError {
  return invalidFileError(`it is truncated: ${detail}. Download or copy it again.`);
}

export function damagedError(detail: string): DatabaseError {
  return invalidFileError(
    `it is damaged (${detail}). Use another copy, or the sqlite3 shell's .recover.`,
  );
}

/** SQLite calls a schema malformed for a function that takes other arguments in another build. */
export function unreadableError(detail: string): DatabaseError {
  if (!detail.includes('wrong number of arguments')) return damagedError(detail);
  return invalidFileError(
    `its schema needs what this SQLite lacks (${detail}). Open the database with a worker that defines that function.`,
  );
}

export function walLeftBehindError(): DatabaseError {
  return invalidFileError(
    'it is empty, and in WAL mode: any data is in the -wal file beside it. Close the program that has it open, and copy it again.',
  );
}

/** Says what a file is that is neither a database nor a dump. `text` is its start, if it is text. */
export function notADatabaseError(start: Uint8Array, text: string | undefined): DatabaseError {
  const magic = String.fromCharCode(...start.subarray(0, 4));
  if (text !== undefined && /^\s*</.test(text)) {
    return invalidFileError(
      'it is an HTML page, and not a database. If it came from a URL, check that the file is ' +
        'deployed there: many hosts answer with their home page instead.',
    );
  }
  if (magic.startsWith('PK\x03'))
    return invalidFileError('it is a zip archive, and not a database. Unpack it first.');
  if (magic.startsWith('\x37\x7f\x06')) {
    return invalidFileError(
      'it is a -wal file, and not a database. Import the file beside it, once sqlite3 has opened and closed that.',
    );
  }
  const isLikeNoise = start.length % 512 === 0 && new Set(start.subarray(0, 512)).size > 180;
  return invalidFileError(
    isLikeNoise
      ? 'it is encrypted, or else not a database. Decrypt it with the program that made it.'
      : 'it is not a database. It must be a SQLite file, a SQL dump, or the gzip of either. For CSV, use importCsv.',
  );
}
