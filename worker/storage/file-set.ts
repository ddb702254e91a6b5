import { IoFailure, type ClosableFile, type VfsFile } from '../sqlite/served-file.js';

/** What SQLite keeps beside a database, under its name and this suffix. */
export type Companion = 'wal' | 'journal';
/** The last two have no name, are new at each `open`, and go when they are closed. */
export type FileRole = 'database' | Companion | 'temporary' | 'staged';

export type OpenFile = ClosableFile;

/**
 * The files of one database. A set that wraps another can change how all of them are kept. A failure is an
 * `IoFailure`.
 */
export interface FileSet {
  /** Makes the file if there is none. */
  open(role: FileRole): OpenFile;
  /** An empty file counts as none. */
  has(role: Companion): boolean;
  /** With `mustFlush`, no power cut brings it back. */
  remove(role: Companion, mustFlush: boolean): void;
}

/** Runs `work` on a file, and closes it. */
export function withFile<T>(files: FileSet, role: FileRole, work: (file: OpenFile) => T): T {
  const file = files.open(role);
  try {
    return work(file);
  } finally {
    file.close();
  }
}

export function bytesOf(file: VfsFile, length = file.size, offset = 0): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  file.read(bytes, offset);
  return bytes;
}

/** For work on files that does not go through SQLite: a failure becomes the error that caused it. */
export function explained<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    return throwExplained(error);
  }
}

export function throwExplained(error: unknown): never {
  throw error instanceof IoFailure ? (error.cause ?? error) : error;
}

/** Whether a file begins as SQLite's own do, and so is not encrypted. */
export function isPlainHeader(start: Uint8Array): boolean {
  return String.fromCharCode(...start.subarray(0, 16)) === 'SQLite format 3\0';
}
