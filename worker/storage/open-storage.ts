// Finds the storage that holds a database. A private window and an OPFS that fails today look
// alike, so only the stored record can tell a new database from one that is out of reach.

import {
  DatabaseError,
  deletedError,
  messageOf,
  storageMismatchError,
  tooNewToOpenError,
} from '../../src/contract/errors.js';
import type { Open } from '../../src/contract/protocol.js';
import { deletePool, findPool } from '../../src/contract/stored/pool-directory.js';
import {
  FORMATS,
  openSiteDatabase,
  readRecord,
  removeRecord,
  writeRecord,
  type StorageRecord,
} from '../../src/contract/stored/site-database.js';
import { storageIdOf } from '../../src/contract/stored/storage-id.js';
import { loadSqlite } from '../sqlite/load-sqlite.js';
import type { Wasm } from '../sqlite/wasm.js';
import { openIndexedDbStorage } from './indexeddb/indexeddb-storage.js';
import { isRecordGone } from './indexeddb/record-witness.js';
import { openMemoryStorage } from './memory-storage.js';
import { openFiles, type OpenedFiles } from './opfs/opened-files.js';
import { openOpfsStorage } from './opfs/opfs-storage.js';
import type { Sealing } from './sealing.js';
import { holdStorageLock } from './storage-lock.js';
import { storageFullError, type MainStorage } from './storage.js';

type Recorded = { site: IDBDatabase; record?: StorageRecord } | { error: unknown };
type Found = Recorded & { id: string; files?: Promise<OpenedFiles | undefined> };
/** What to open, and how its files are kept. */
type Asked = Open & { sealing: Sealing };

/** `onLocked` is called once no other worker can have a stored database open. */
export async function openStorage(
  open: Open,
  sealing: Sealing,
  onLocked: () => void,
): Promise<MainStorage> {
  const storage =
    open.storage === 'memory'
      ? openMemoryStorage(await loadSqlite())
      : await explained(() => findAndOpen({ ...open, sealing }, onLocked));
  storage.connection.enforceForeignKeys(true);
  return storage;
}

/** SQLite loads meanwhile. Each step waits for it only when it can go no further without. */
async function findAndOpen(open: Asked, onLocked: () => void): Promise<MainStorage> {
  // This comes first, since starting the download holds up the thread.
  const finding = find(open, onLocked);
  const loading = loadSqlite();
  const opening = finding.then((found) => openStored(loading, open, found));
  const [, found, stored] = await Promise.all([loading, finding, opening]);
  return Object.assign(stored, {
    isCleared: clearingTestOf(stored, found),
    noteEncrypted: (isEncrypted: boolean) =>
      explained(() => noteFormat(found, isEncrypted ? FORMATS.encrypted : FORMATS.plain)),
    noteHistory: () => explained(() => noteFormat(found, FORMATS.history)),
  });
}

/** History is never turned off, and a release that knows it knows encryption too. */
async function noteFormat(found: Found, format: number): Promise<void> {
  if ('error' in found) throw found.error;
  const known = found.record?.format ?? FORMATS.plain;
  if (known === format || known === FORMATS.history) return;
  const record = await readRecord(found.site);
  if (!record) throw deletedError();
  await writeRecord(found.site, { ...record, format });
  found.record = { ...record, format };
}

async function find({ name, storage }: Open, onLocked: () => void): Promise<Found> {
  const locked = holdStorageLock(name).then(onLocked);
  const look = async (): Promise<Found> => {
    const id = await storageIdOf(name);
    const files = storage === 'indexeddb' ? undefined : openFiles(id, locked);
    const recorded = await readRecordWhen(locked, id);
    if ('site' in recorded && recorded.record?.storage === 'opfs')
      return { id, files, ...recorded };
    void files?.then((opened) => opened?.close());
    return { id, ...recorded };
  };
  const [found] = await Promise.all([look(), locked]);
  return found;
}

/** Until the lock is ours, the last worker may still write the record. */
async function readRecordWhen(locked: Promise<void>, id: string): Promise<Recorded> {
  const read = async (): Promise<Recorded> => {
    const [site] = await Promise.all([openSiteDatabase(id), locked]);
    return { site, record: await readRecord(site) };
  };
  // Clearing the site's data closes a connection that has been waiting.
  return read()
    .catch(read)
    .catch((error: unknown) => ({ error }));
}

function clearingTestOf(
  { databaseId, isCleared: isPoolGone }: MainStorage,
  found: Found,
): () => Promise<boolean> {
  if (!isPoolGone && 'site' in found) return () => isRecordGone(found.id, found.site, databaseId);
  return async () => {
    if (!(await isPoolGone!())) return false;
    // If only OPFS was cleared, the record would keep the next open from starting a new database.
    if (databaseId && 'site' in found) await removeRecord(found.site).catch(() => {});
    return true;
  };
}

async function openStored(loading: Promise<Wasm>, open: Asked, found: Found): Promise<MainStorage> {
  const { id } = found;
  if ('error' in found) return openWithoutRecord(await loading, open, id, found.error);
  const { site, record } = found;
  if (open.databaseId !== undefined && open.databaseId !== record?.databaseId) throw deletedError();

  if (!record && open.change) throw deletedError();
  if (!record) return openNew(await loading, open, id, site);
  if (record.format > FORMATS.history) throw tooNewToOpenError();
  if (record.mayHidePool && open.storage !== 'indexeddb' && (await findPool(id))) {
    if (open.storage === 'opfs') return openOpfsStorage(await loading, id, open.sealing, true);
    throw new DatabaseError(
      'STORAGE_MISMATCH',
      'There are two databases of this name: an older one in OPFS, and one that was made in ' +
        "IndexedDB while OPFS was failing. Open each with storage: 'opfs' or 'indexeddb'.",
    );
  }
  checkAsked(open, record.storage);
  const storage = await (record.storage === 'opfs'
    ? openOpfsStorage(await loading, id, open.sealing, true, await found.files)
    : openIndexedDbStorage(loading, site, open.sealing));
  return Object.assign(storage, { databaseId: record.databaseId });
}

async function openNew(
  wasm: Wasm,
  open: Asked,
  id: string,
  site: IDBDatabase,
): Promise<MainStorage> {
  // Something may have cleared IndexedDB, and the record with it, but not OPFS.
  const hadPool = await findPool(id);
  if (hadPool) checkAsked(open, 'opfs');
  let storage: MainStorage | undefined;
  if (hadPool || open.storage === 'opfs' || (hadPool === false && open.storage === 'auto')) {
    try {
      storage = await openOpfsStorage(wasm, id, open.sealing, false);
    } catch (error) {
      // Only a pool that this very call has made may be removed.
      if (hadPool === false) await deletePool(id).catch(() => {});
      if (hadPool || open.storage === 'opfs') throw error;
    }
  }
  storage ??= await openIndexedDbStorage(wasm, site, open.sealing);
  const databaseId = crypto.randomUUID();
  const kind = storage.kind as StorageRecord['storage'];
  const record: StorageRecord = {
    format: FORMATS.plain,
    name: open.name,
    storage: kind,
    databaseId,
  };
  if (hadPool === undefined && kind === 'indexeddb') record.mayHidePool = true;
  await writeRecord(site, record);
  return Object.assign(storage, { databaseId });
}

/** IndexedDB is failing. Only a database in OPFS that has been written to is surely the one. */
async function openWithoutRecord(
  wasm: Wasm,
  open: Asked,
  id: string,
  error: unknown,
): Promise<MainStorage> {
  if (open.storage === 'indexeddb' || !(await findPool(id))) throw error;
  const storage = await openOpfsStorage(wasm, id, open.sealing, true);
  if (storage.connection.isEmpty) throw error;
  return storage;
}

function checkAsked({ storage }: Open, actual: string): void {
  if (storage !== 'auto' && storage !== actual) throw storageMismatchError(actual, storage);
}

async function explained<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof DatabaseError) throw error;
    if ((error as Error | undefined)?.name === 'QuotaExceededError') throw storageFullError();
    throw new DatabaseError(
      'STORAGE_UNAVAILABLE',
      "The browser's storage is blocked or failing. Stored data was left as it is, so try again " +
        `later, or use storage: 'memory' to work without it. Cause: ${messageOf(error)}`,
    );
  }
}
