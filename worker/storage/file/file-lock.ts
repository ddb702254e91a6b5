// SQLite's own lock on a database file: https://sqlite.org/lockingv3.html. It lasts until the
// descriptor is closed, and bars other descriptors of this process too.

/// <reference types="node" />
import { createRequire } from 'node:module';
import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import { systemCodeOf } from './file-errors.js';

/** The pending byte, the reserved byte, and then the bytes that every reader locks as shared. */
export const LOCK_OFFSET = 0x4000_0000;
const [LOCK_BYTES, READER_BYTES] = [512, 510];

/**
 * - `exclusive` bars everyone.
 * - `shared` bars writers, but not those in WAL mode, who hold no more than a reader's lock.
 * - `sharedBesideJournal` leaves out the reserved byte. While that is locked, SQLite takes a journal for
 *   a live writer's, and so would read a file that a crash left half written.
 * - `ownReaders` bars every SQLite, and admits others who ask for the same.
 */
export type LockKind = 'exclusive' | 'shared' | 'sharedBesideJournal' | 'ownReaders';

/** False if another holds it. All but the shared ones need a descriptor that may write. */
export type TakeLock = (descriptor: number, kind: LockKind) => boolean;

interface Library {
  tryLock(descriptor: number, offset: number, length: number, mode: { shared: boolean }): boolean;
}

export function loadLock(): TakeLock {
  const library = loadLibrary();
  return (descriptor, kind) => {
    const take = (offset: number, length: number): boolean => {
      try {
        return library.tryLock(descriptor, offset, length, { shared: kind.startsWith('shared') });
      } catch (error) {
        if (/^E(BUSY|ACCES)$/.test(systemCodeOf(error))) return false;
        throw new DatabaseError(
          'STORAGE_UNAVAILABLE',
          `The file cannot be locked, so it was not opened. Keep it on a local disk. Cause: ${messageOf(error)}`,
        );
      }
    };
    // There the library locks only whole files.
    if (process.platform === 'darwin') return take(0, 0);
    if (kind === 'sharedBesideJournal')
      return take(LOCK_OFFSET, 1) && take(LOCK_OFFSET + LOCK_BYTES - READER_BYTES, READER_BYTES);
    if (kind !== 'ownReaders') return take(LOCK_OFFSET, LOCK_BYTES);
    // One byte of the readers' range is enough to keep SQLite out, and leaves the rest for others.
    for (let byte = LOCK_BYTES - READER_BYTES; byte < LOCK_BYTES; byte++)
      if (take(LOCK_OFFSET + byte, 1)) return true;
    return false;
  };
}

function loadLibrary(): Library {
  try {
    return createRequire(import.meta.url)('fs-native-extensions') as Library;
  } catch (error) {
    throw new DatabaseError(
      'STORAGE_UNAVAILABLE',
      'openDatabaseFile opens no file without locking it, and the package for that did not load. ' +
        `Run npm install fs-native-extensions@~1.4.5. Cause: ${messageOf(error).split('\n')[0]}`,
    );
  }
}
