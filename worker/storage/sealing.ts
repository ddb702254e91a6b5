import type { Connection } from '../sqlite/connection.js';
import type { VfsFile } from '../sqlite/served-file.js';
import { withFile, type FileSet } from './file-set.js';

/** All that a storage knows of encryption. The files that it passes in are the stored ones. */
export interface Sealing {
  /** Comes before SQLite opens a stored database. It writes nothing, and may throw `WRONG_KEY`. */
  unlock(files: FileSet): Promise<void>;
  /** The files as SQLite is to see them. For a plain database, that is the same set. */
  unsealed(files: FileSet): FileSet;
  /** Readies an empty file for a new database, whose bytes begin with `start`, if it has any yet. */
  begin(file: VfsFile, start?: Uint8Array): void;
}

export const NO_SEALING: Sealing = { async unlock() {}, unsealed: (files) => files, begin() {} };

/** Makes a new database of `chunks` in `stored`, and gives its files as SQLite is to see them. */
export async function fill(
  stored: FileSet,
  sealing: Sealing,
  chunks: AsyncIterable<Uint8Array> | undefined,
): Promise<FileSet> {
  const source = chunks?.[Symbol.asyncIterator]();
  let chunk: Uint8Array | undefined = (await source?.next())?.value;
  let file: VfsFile | undefined;
  try {
    withFile(stored, 'database', (empty) => sealing.begin(empty, chunk));
    const files = sealing.unsealed(stored);
    file = files.open('database');
    for (let offset = 0; chunk; chunk = (await source!.next()).value) {
      // Chromium never takes back room that it has granted an open file. Asked for at once, too much
      // is refused whole, and stays free for the database.
      if (file.reserve) file.reserve(offset + chunk.length);
      else file.truncate(offset + chunk.length);
      file.write(chunk, offset);
      offset += chunk.length;
    }
    return files;
  } finally {
    file?.close?.();
    await source?.return?.();
  }
}

/**
 * A migration's VACUUM can give a staged database other pages than it was sealed in. A write that a power
 * cut tears would then spoil its neighbours too, which the WAL cannot mend.
 */
export function restorePageSize(staged: Connection, sealedSize: number): void {
  if (staged.pragma('page_size') === sealedSize) return;
  staged.runOnce(`PRAGMA page_size = ${sealedSize}`);
  staged.runOnce('VACUUM');
}
