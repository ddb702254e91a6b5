import { sharedNames } from '../../src/contract/protocol.js';
import { holdForLife } from './hold-for-life.js';

const WAIT_MS = 8_000;

/** Waits until the last worker has really ended. IndexedDB would let both of them write. */
export async function holdStorageLock(name: string): Promise<void> {
  await holdForLife(sharedNames(name).storageLock, WAIT_MS).catch((cause: unknown) => {
    throw new Error('A worker of another tab still holds the database.', { cause });
  });
}
