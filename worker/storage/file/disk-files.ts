import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import { IoFailure } from '../../sqlite/served-file.js';
import { DiskFile } from './disk-file.js';
import { fileError, lockedError, movedError, systemCodeOf } from './file-errors.js';
import type { Companion, FileRole, FileSet, OpenFile } from '../file-set.js';
import { openLocked, type LockedFile } from './locked-file.js';

const { O_CREAT, O_EXCL, O_RDONLY, O_RDWR } = fs.constants;
const statOf = (path: string): fs.BigIntStats | undefined =>
  fs.statSync(path, { bigint: true, throwIfNoEntry: false });

/** A database's files on disk, under SQLite's lock from now until `release`. */
export class DiskFiles implements FileSet {
  readonly #locked: LockedFile;
  readonly #stats: fs.BigIntStats;
  readonly #descriptors = new Set<number>();
  #failure: DatabaseError | undefined;

  constructor(
    path: string,
    readonly readOnly: boolean,
  ) {
    this.#locked = openLocked(path, readOnly);
    this.#descriptors.add(this.#locked.descriptor);
    this.#stats = fs.fstatSync(this.#locked.descriptor, { bigint: true });
  }

  get path(): string {
    return this.#locked.path;
  }

  /** Its path no longer leads to it, so what has its name, and its companions' names, is not ours. */
  get isMoved(): boolean {
    try {
      const now = statOf(this.path);
      return now?.ino !== this.#stats.ino || now.dev !== this.#stats.dev;
    } catch {
      return true;
    }
  }

  open(role: FileRole): OpenFile {
    return this.#attempt(() => {
      const descriptor = this.#descriptorFor(role);
      this.#descriptors.add(descriptor);
      const hasName = role !== 'temporary' && role !== 'staged';
      const mayChange = hasName && this.#locked.mayChange;
      // A new file is only as safe as its entry in the folder.
      let isListed = !hasName;
      return new DiskFile(descriptor, {
        attempt: (call) => this.#attempt(call),
        afterRead: mayChange ? watchForChange(descriptor, this.path) : () => {},
        afterSync: () => {
          if (!isListed) flushFolder(dirname(this.path));
          isListed = true;
        },
        close: () => void (role === 'database' || this.#close(descriptor)),
      });
    });
  }

  has(role: Companion): boolean {
    return this.#attempt(() => !!statOf(`${this.path}-${role}`)?.size && !this.isMoved);
  }

  remove(role: Companion, mustFlush: boolean): void {
    this.#attempt(() => {
      const path = `${this.path}-${role}`;
      // What is beside a database that has gone would be taken for the next one's.
      if (this.isMoved && statOf(this.path)) return;
      if (statOf(path)) fs.unlinkSync(path);
      // Another program's index of the WAL. We keep ours in memory.
      if (role === 'wal' && statOf(`${this.path}-shm`)) fs.unlinkSync(`${this.path}-shm`);
    });
    try {
      if (mustFlush) flushFolder(dirname(this.path));
    } catch (error) {
      // Removing a journal is what commits, so this must not pass for a commit that failed.
      throw new Error(messageOf(error), { cause: error });
    }
  }

  /** Why the last call failed, which SQLite's code does not say. It is told once. */
  takeFailure(): DatabaseError | undefined {
    const failure = this.#failure;
    this.#failure = undefined;
    return failure;
  }

  /** Closes every file, and so unlocks. Whatever is asked of them later fails. */
  release(): void {
    for (const descriptor of [...this.#descriptors].reverse()) this.#close(descriptor);
  }

  #descriptorFor(role: FileRole): number {
    if (role === 'database') return this.#locked.descriptor;
    // An import is as large as the database, and the system's folder may be small.
    if (role === 'staged' && !this.readOnly) return openNameless(dirname(this.path));
    if (role === 'staged' || role === 'temporary') return openNameless(tmpdir());
    if (this.isMoved) throw movedError(this.path);
    const path = `${this.path}-${role}`;
    return this.readOnly ? fs.openSync(path, O_RDONLY) : openLike(this.#stats, path);
  }

  #close(descriptor: number): void {
    if (!this.#descriptors.delete(descriptor)) return;
    try {
      fs.closeSync(descriptor);
    } catch {
      // It is closed all the same, and what had to be kept has been flushed.
    }
  }

  #attempt<T>(call: () => T): T {
    try {
      // By now the numbers of its descriptors may be those of other files.
      if (this.#descriptors.size === 0)
        throw new DatabaseError('DATABASE_CLOSED', 'The file has been closed.');
      return call();
    } catch (error) {
      this.#failure = fileError(this.path, error);
      // If SQLite does not ask now, this must not explain some later error.
      void Promise.resolve().then(() => this.takeFailure());
      throw new IoFailure(this.#failure.message, { cause: this.#failure });
    }
  }
}

/** A companion is no more public than its database, and whoever may write that can recover it. */
function openLike(database: fs.BigIntStats, path: string): number {
  const mode = Number(database.mode) & 0o777;
  let descriptor: number;
  try {
    descriptor = fs.openSync(path, O_RDWR | O_CREAT | O_EXCL, mode);
  } catch (error) {
    if (systemCodeOf(error) !== 'EEXIST') throw error;
    return fs.openSync(path, O_RDWR);
  }
  try {
    fs.fchmodSync(descriptor, mode);
    if (process.geteuid?.() === 0)
      fs.fchownSync(descriptor, Number(database.uid), Number(database.gid));
  } catch {
    // Some file systems have neither permissions nor owners.
  }
  return descriptor;
}

/** It loses its name at once, so that not even a killed process leaves it behind. */
function openNameless(folder: string): number {
  const path = join(folder, `.sqlitelive-${randomUUID()}`);
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  return descriptor;
}

/** Gives a check that throws once the file has been written to. */
function watchForChange(descriptor: number, path: string): () => void {
  const changedAt = (): bigint => fs.fstatSync(descriptor, { bigint: true }).mtimeNs;
  const atFirst = changedAt();
  return () => {
    if (changedAt() !== atFirst) throw lockedError(path);
  };
}

function flushFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    fs.fsyncSync((descriptor = fs.openSync(path, O_RDONLY)));
  } catch (error) {
    // Windows and some file systems cannot flush a folder, and one that has gone needs none.
    if (!/^E(ACCES|PERM|ISDIR|INVAL|NOTSUP|NOENT)$/.test(systemCodeOf(error))) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
