import { DatabaseError } from '../../src/contract/errors.js';
import type { SessionOptions, AnyStorageKind } from '../../src/contract/protocol.js';
import type { Connection } from '../sqlite/connection.js';
import type { VfsFile } from '../sqlite/served-file.js';

/** A database where it is kept, and the connection to it. */
export interface Storage {
  readonly kind: AnyStorageKind;
  /** Several clients may use it, and outlive its worker. Otherwise there is one, which ends with it. */
  readonly isShared: boolean;
  readonly connection: Connection;
  /** Differs once the database has been deleted and made again. */
  databaseId?: string;
  /** Sets how safely the next commit is stored. No transaction may be open. */
  setDurability(durability: SessionOptions['durability']): void;
  /** Runs `commit` with its writes joined into few. That must roll everything back on any error. */
  gatherWrites?<T>(commit: () => T): T;
  /** Called just before SQLite commits, and so before each `store`. It may refuse, by throwing. */
  beforeCommit?(): void;
  /**
   * For a storage that SQLite's own commit does not reach: stores what was committed. If that
   * fails, the connection is back at the stored state.
   */
  store?(): Promise<void>;
  /** Keeps a commit that has just failed from being found by the next open. No transaction may be open. */
  eraseFailedCommit?(): void;
  close(): void;
}

/** A storage that clients use, as opposed to one that an import is being made in. */
export interface MainStorage extends Storage {
  readonly maxImportBytes: number;
  /** Why SQLite cannot open it. The connection is then to an empty stand-in that takes no writes. */
  damage?: DatabaseError;
  /** Nothing of it is stored in the clear. */
  isEncrypted?: boolean;
  /** Whether what it has open has been removed from outside, as by clearing the site's data. */
  isCleared?(): Promise<boolean>;
  /** A copy of the file as it is stored, read without SQLite. */
  storedBytes?(): Uint8Array;
  /** Runs `work` on the database's file as it is stored. `store` must follow a change. */
  withStoredFile?(work: (file: VfsFile) => void): void;
  /** Puts on record whether releases that know no encryption must refuse it. */
  noteEncrypted?(isEncrypted: boolean): Promise<void>;
  /** Puts on record that releases that know no history must refuse it. */
  noteHistory?(): Promise<void>;
  /** Makes a second database beside this one: of these bytes, or else empty. */
  stage(file?: AsyncIterable<Uint8Array>): Promise<Staged>;
}

/** Until it is installed, it is nothing: a crash leaves the old database, and no trace of this. */
export interface Staged {
  readonly connection: Connection;
  /**
   * Closes it, and makes it the database, in one step. The main connection then leads to it. If this
   * throws a `DatabaseError`, nothing has changed, and it must be discarded.
   */
  install(): void | Promise<void>;
  discard(): void;
}

export function storageFullError(): DatabaseError {
  return new DatabaseError(
    'SQLITE_FULL',
    "The disk, or this site's storage quota, is full. The database is whole, and this write was " +
      'not applied. Free some space, and try again.',
  );
}
