import type { SessionOptions, StorageKind } from '../../src/protocol.js';
import type { Connection } from '../sqlite/connection.js';

/** A database where it is kept, and the connection to it. */
export interface Storage {
  readonly kind: StorageKind;
  readonly connection: Connection;
  /** Sets how safely the next commit is stored. No transaction may be open. */
  setDurability(durability: SessionOptions['durability']): void;
  close(): void;
}
