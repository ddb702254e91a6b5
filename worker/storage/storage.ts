import { DatabaseError } from '../../src/errors.js';
import type { SessionOptions, StorageKind } from '../../src/protocol.js';
import type { Connection } from '../sqlite/connection.js';

/** A database where it is kept, and the connection to it. */
export interface Storage {
  readonly kind: StorageKind;
  readonly connection: Connection;
  /** Differs once the database has been deleted and made again. */
  databaseId?: string;
  /** Sets how safely the next commit is stored. No transaction may be open. */
  setDurability(durability: SessionOptions['durability']): void;
  /**
   * For a storage that SQLite's own commit does not reach: stores what was committed. If that
   * fails, the connection is back at the stored state.
   */
  store?(): Promise<void>;
  close(): void;
}

export function storageFullError(): DatabaseError {
  return new DatabaseError(
    'SQLITE_FULL',
    "The disk, or this site's storage quota, is full. The database is whole, and this write was " +
      'not applied. Free some space, and try again.',
  );
}
