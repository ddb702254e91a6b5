import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { DatabaseError } from '../../../src/contract/errors.js';
import { fileError, lockedError, systemCodeOf } from './file-errors.js';
import { loadLock, type TakeLock } from './file-lock.js';

const { O_CREAT, O_NONBLOCK, O_RDONLY, O_RDWR } = constants;
/** In the header. It is 2 in WAL mode. */
export const WRITE_VERSION = 18;

/** A database file that is open, and stays locked until its descriptor is closed. */
export interface LockedFile {
  /** With no symbolic link in it, since every SQLite looks for the WAL and the journal there. */
  path: string;
  descriptor: number;
  /** It is in WAL mode and not ours to write, so no lock that we can take keeps a writer out. */
  mayChange?: boolean;
}

export function openLocked(path: string, readOnly: boolean): LockedFile {
  // First, so that no file is made that could not be locked.
  const takeLock = loadLock();
  try {
    if (readOnly) return openToRead(path, takeLock);
    return open(path, O_RDWR | O_CREAT, (descriptor) => takeLock(descriptor, 'exclusive'));
  } catch (error) {
    throw fileError(path, error);
  }
}

function openToRead(path: string, takeLock: TakeLock): LockedFile {
  // Under the first lock, nobody can play a journal back, or leave one that the file needs.
  const lockShared = (opened: number): boolean =>
    takeLock(opened, 'sharedBesideJournal') && (hasHotJournal(path) || takeLock(opened, 'shared'));
  const share = (): LockedFile => open(path, O_RDONLY, lockShared);
  const keepWritersOut = (): LockedFile =>
    open(path, O_RDWR, (opened) => takeLock(opened, 'ownReaders'));
  try {
    if (!isInWalMode(path)) {
      const file = share();
      // Only now can its mode no longer change.
      if (!isInWalMode(path)) return file;
      closeSync(file.descriptor);
    }
    return keepWritersOut();
  } catch (error) {
    if (!/^E(ACCES|PERM|ROFS)$/.test(systemCodeOf(error))) throw error;
    return { ...share(), mayChange: true };
  }
}

function isInWalMode(path: string): boolean {
  const file = open(path, O_RDONLY, () => true);
  try {
    const version = byteAt(file.descriptor, WRITE_VERSION);
    return version === 2 || !!statSync(`${file.path}-wal`, { throwIfNoEntry: false })?.size;
  } finally {
    closeSync(file.descriptor);
  }
}

/** A journal begins with a zero until its writer may have changed the file. */
function hasHotJournal(path: string): boolean {
  let journal: number | undefined;
  try {
    return byteAt((journal = openSync(`${realpathSync(path)}-journal`, O_RDONLY)), 0) !== 0;
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return false;
    throw error;
  } finally {
    if (journal !== undefined) closeSync(journal);
  }
}

/** Zero past the end. */
function byteAt(descriptor: number, offset: number): number {
  const byte = new Uint8Array(1);
  readSync(descriptor, byte, 0, 1, offset);
  return byte[0]!;
}

function open(path: string, flags: number, lock: (descriptor: number) => boolean): LockedFile {
  // Opening a pipe would otherwise wait for its other end.
  const descriptor = openSync(path, flags | O_NONBLOCK, 0o644);
  try {
    if (!fstatSync(descriptor).isFile())
      throw new DatabaseError(
        'SQLITE_CANTOPEN',
        `Cannot open ${path}: it is not an ordinary file.`,
      );
    if (!lock(descriptor)) throw lockedError(path);
    return { path: realpathSync(path), descriptor };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}
