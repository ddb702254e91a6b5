import { DamagedBytes } from '../sqlite/served-file.js';
import type { FileSet, OpenFile } from '../storage/file-set.js';
import { TempFile, TempSpace } from '../storage/temp-files.js';
import { KEY_BYTES, randomBytes } from './cipher.js';
import { HEADER_BYTES } from './header.js';
import { pageLayout } from './layouts.js';
import { SealedFile } from './sealed-file.js';
import { SealedWal } from './sealed-wal.js';

const SCRATCH_UNIT_BYTES = 4_096;
const SQLITE_HEADER_BYTES = 100;

/**
 * A database's files, with nothing reaching `stored` unsealed. A journal is one more temporary file:
 * only a staged database has one, and nothing of that has to outlast a crash.
 */
export function sealedFiles(stored: FileSet, key: Uint8Array, pageSize: number): FileSet {
  const tempSpace = new TempSpace(() => {
    const layout = pageLayout(SCRATCH_UNIT_BYTES, 0);
    return new SealedFile(stored.open('temporary'), randomBytes(KEY_BYTES), 'scratch', layout);
  });
  let hasWal = false;

  const openDatabase = (): OpenFile => {
    const layout = pageLayout(pageSize, HEADER_BYTES);
    const file = new SealedFile(stored.open('database'), key, 'database', layout);
    const read = file.read.bind(file);
    // Without a WAL, SQLite notices by itself that a file was cut short. With one, it would take zeros.
    file.read = (target, offset): void => {
      const end = offset + target.length;
      if (hasWal && end > file.size) throw new DamagedBytes(offset, end);
      try {
        read(target, offset);
      } catch (error) {
        // SQLite looks at the header before it opens the WAL, which mends a page that a checkpoint tore.
        const isFirstLook = !hasWal && end <= SQLITE_HEADER_BYTES && stored.has('wal');
        if (!(error instanceof DamagedBytes && isFirstLook)) throw error;
        target.fill(0);
      }
    };
    return file;
  };

  return {
    open(role) {
      if (role === 'database') return openDatabase();
      if (role !== 'wal') return new TempFile(tempSpace);
      hasWal = true;
      return new SealedWal(stored.open(role), key);
    },
    has: (role) => role === 'wal' && stored.has(role),
    remove(role, mustFlush) {
      if (role === 'wal') stored.remove(role, mustFlush);
    },
  };
}
