import { check } from '../check.js';
import { DatabaseError, messageOf } from '../contract/errors.js';
import { sharedNames, type Broadcast } from '../contract/protocol.js';
import { renewLocks } from '../transport/lock-manager.js';
import { holdLock, locksRefusedError } from '../transport/locks.js';
import { runDeletion } from '../transport/page-deletions.js';
import { unresponsiveError } from '../transport/watchdog.js';
import { warnOfUnknown } from '../unknown-options.js';
import { deletePool, findPool, hasPool } from '../contract/stored/pool-directory.js';
import {
  deleteSiteDatabase,
  openSiteDatabase,
  peekRecord,
  writeRecord,
  type StorageRecord,
} from '../contract/stored/site-database.js';
import { storageIdOf } from '../contract/stored/storage-id.js';
import type { DatabaseOptions } from './options.js';

const PATIENCE_SECONDS = 10;
const ASK_EVERY_MS = 100;

/**
 * Deletes a stored database for good, and closes it in every tab. There need not be one. It starts
 * no worker, so `worker` has no effect.
 */
export async function deleteDatabase(
  name: string,
  { worker, ...unknown }: Pick<DatabaseOptions, 'worker'> = {},
): Promise<void> {
  warnOfUnknown('deleteDatabase', unknown, ['worker']);
  check(typeof name === 'string', 'deleteDatabase takes the name of a database.');
  check(
    worker === undefined || typeof worker === 'function',
    'worker must be () => new Worker(…).',
  );
  // Nothing can have been stored here.
  if (!globalThis.navigator?.locks || !('indexedDB' in globalThis)) return;
  await runDeletion(name, async () => {
    await renewLocks();
    const channel = new BroadcastChannel(sharedNames(name).channel);
    const tell = (message: Broadcast): void => channel.postMessage(message);
    const locks = new AbortController();
    try {
      await takeFromClients(name, locks, () => tell({ type: 'delete' }));
      await removeStored(name).catch((cause: unknown) => Promise.reject(notDeletedError(cause)));
      tell({ type: 'deleted' });
    } finally {
      channel.close();
      locks.abort();
    }
  });
}

/** Takes the lock that all clients share, and the worker's. Those that open meanwhile wait behind. */
async function takeFromClients(
  name: string,
  locks: AbortController,
  ask: () => void,
): Promise<void> {
  const { openLock, storageLock } = sharedNames(name);
  // Again and again, since a client that is just opening does not listen yet.
  const asking = setInterval(ask, ASK_EVERY_MS);
  const timer = setTimeout(() => locks.abort(), PATIENCE_SECONDS * 1_000);
  try {
    await holdLock(openLock, locks.signal);
    await holdLock(storageLock, locks.signal);
    // A worker that has outlived a clearing of the site gets any lock at once, whoever has it.
    ask();
  } catch (error) {
    throw locks.signal.aborted ? unresponsiveError(PATIENCE_SECONDS) : locksRefusedError(error);
  } finally {
    clearInterval(asking);
    clearTimeout(timer);
  }
}

async function removeStored(name: string): Promise<void> {
  const id = await storageIdOf(name);
  const record = await peekRecord(id).catch(() => undefined);
  const isPoolThere = await (record?.storage === 'opfs' ? hasPool(id) : findPool(id));
  // The record goes first. Without it a pool is still found, so a crash here leaves no riddle.
  if (record?.storage !== 'indexeddb') await deleteSiteDatabase(id);
  try {
    if (isPoolThere) await deletePool(id);
  } catch (error) {
    // Its clients know the database by the record, and must not take it for deleted.
    if (record?.storage === 'opfs') await restoreRecord(id, record).catch(() => {});
    throw error;
  }
  if (record?.storage === 'indexeddb') await deleteSiteDatabase(id);
}

async function restoreRecord(id: string, record: StorageRecord): Promise<void> {
  const site = await openSiteDatabase(id);
  await writeRecord(site, record).finally(() => site.close());
}

function notDeletedError(cause: unknown): DatabaseError {
  return new DatabaseError(
    'STORAGE_UNAVAILABLE',
    "The database was not deleted, since the browser's storage is blocked or failing. Try again " +
      `later. Cause: ${messageOf(cause)}`,
    { cause },
  );
}
