// Brings a database that has just been opened under the secret that is asked for. No engine has it yet.

import { DatabaseError, messageOf } from '../../src/contract/errors.js';
import type { Open } from '../../src/contract/protocol.js';
import type { Secret } from '../../src/contract/secret.js';
import type { MainStorage } from '../storage/storage.js';
import { pagesAsTheyAre } from '../transfer/export/database-pages.js';
import { keysOf, type Keyring } from './keyring.js';

/** If this throws a `DatabaseError`, the database is as it was. `onBusy` is called as a copy goes on. */
export async function applyEncryption(
  storage: MainStorage,
  keyring: Keyring,
  { secret, change }: Open,
  onBusy: () => void,
): Promise<void> {
  if (storage.kind === 'memory') return;
  if (storage.damage) {
    if (change) throw storage.damage;
    // The import that replaces it is to be encrypted.
    if (secret) keyring.next ??= await keysOf(secret);
    return;
  }
  try {
    if (change) await changeTo(change.next, storage, keyring, onBusy);
    else if (keyring.stored) await mendHeader(storage, keyring);
    // Any other plain database stays as it is, and its client refuses it.
    else if (secret && storage.connection.isNew) await changeTo(secret, storage, keyring, onBusy);
  } catch (error) {
    if (error instanceof DatabaseError) await noteOutcome(storage, keyring);
    throw error;
  }
  await noteOutcome(storage, keyring);
}

async function changeTo(
  secret: Secret | undefined,
  storage: MainStorage,
  keyring: Keyring,
  onBusy: () => void,
): Promise<void> {
  if (secret !== keyring.stored?.secret) keyring.next = secret ? await keysOf(secret) : undefined;
  if (keyring.stored && keyring.next) await rewrap(storage, keyring);
  else if (keyring.stored ?? keyring.next) await replaceByCopy(storage, keyring, onBusy);
  keyring.stored = keyring.next;
}

async function rewrap(storage: MainStorage, keyring: Keyring): Promise<void> {
  try {
    storage.withStoredFile!((file) => keyring.rewrap(file));
  } catch (error) {
    // The first copy may have been stored. This ends the worker, and the next one tells the truth.
    throw new Error(messageOf(error), { cause: error });
  }
  await storage.store?.();
}

/** A change that was cut short leaves the old secret's copy behind. Reading must not wait on that. */
function mendHeader(storage: MainStorage, keyring: Keyring): Promise<void> {
  return rewrap(storage, keyring).catch(() => {});
}

async function replaceByCopy(
  storage: MainStorage,
  keyring: Keyring,
  onBusy: () => void,
): Promise<void> {
  // First, so that no earlier release ever takes the sealed file for a damaged one.
  if (keyring.next) await storage.noteEncrypted?.(true);
  const pages = pagesAsTheyAre(storage.connection, { report: async () => onBusy() });
  const staged = await storage.stage(pages);
  try {
    await staged.install();
  } catch (error) {
    if (error instanceof DatabaseError) staged.discard();
    throw error;
  }
  storage.connection.enforceForeignKeys(true);
}

/** If it fails, the next open does it. */
async function noteOutcome(storage: MainStorage, keyring: Keyring): Promise<void> {
  await storage.noteEncrypted?.(keyring.stored !== undefined).catch(() => {});
}
