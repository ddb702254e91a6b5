// The IndexedDB database that each of our stored databases has, whichever storage it is in.

import type { StorageKind } from '../protocol.js';

/** A release refuses a record of a later format than it knows, and leaves the database untouched. */
export const FORMATS = { plain: 1, encrypted: 2, history: 3 };
export const META_STORE = 'meta';
export const BLOCK_STORE = 'blocks';
const RECORD_KEY = 'record';

/** Says where a database is kept. It is stored before the database's first write. */
export interface StorageRecord {
  format: number;
  name: string;
  storage: Exclude<StorageKind, 'memory'>;
  databaseId: string;
  /** OPFS could not be asked, at the time, whether it had a database of this name. */
  mayHidePool?: true;
}

export async function openSiteDatabase(id: string): Promise<IDBDatabase> {
  const request = indexedDB.open(nameOf(id));
  request.onupgradeneeded = (): void => {
    request.result.createObjectStore(META_STORE);
    request.result.createObjectStore(BLOCK_STORE);
  };
  const site = await resultOf(request);
  site.onversionchange = (): void => site.close();
  return site;
}

/** Opens it only if it exists. */
export async function findSiteDatabase(id: string): Promise<IDBDatabase | undefined> {
  const request = indexedDB.open(nameOf(id));
  let isMissing = false;
  request.onupgradeneeded = (): void => {
    isMissing = true;
    request.transaction!.abort();
  };
  return resultOf(request).catch((error: unknown) =>
    isMissing ? undefined : Promise.reject(error),
  );
}

/** Reads the record, and leaves nothing open or made. */
export async function peekRecord(id: string): Promise<StorageRecord | undefined> {
  const site = await findSiteDatabase(id);
  try {
    return site && (await readRecord(site));
  } finally {
    site?.close();
  }
}

export async function deleteSiteDatabase(id: string): Promise<void> {
  await resultOf(indexedDB.deleteDatabase(nameOf(id)));
}

export async function readRecord(site: IDBDatabase): Promise<StorageRecord | undefined> {
  return resultOf(site.transaction(META_STORE).objectStore(META_STORE).get(RECORD_KEY));
}

export function writeRecord(site: IDBDatabase, record: StorageRecord): Promise<void> {
  const transaction = site.transaction(META_STORE, 'readwrite', { durability: 'strict' });
  return commitAfter(transaction, () =>
    transaction.objectStore(META_STORE).put(record, RECORD_KEY),
  );
}

export async function removeRecord(site: IDBDatabase): Promise<void> {
  const transaction = site.transaction(META_STORE, 'readwrite');
  await commitAfter(transaction, () => transaction.objectStore(META_STORE).delete(RECORD_KEY));
}

/** Commits all the requests that `write` makes, or none. */
export function commitAfter(transaction: IDBTransaction, write: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    let thrown: unknown;
    transaction.oncomplete = (): void => resolve();
    transaction.onabort = (): void => reject(thrown ?? transaction.error ?? new Error('Aborted.'));
    try {
      write();
    } catch (error) {
      // Left alone, it would commit the requests that were made before the error.
      thrown = error;
      transaction.abort();
    }
  });
}

export function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error);
  });
}

function nameOf(id: string): string {
  return `react-live-sqlite/${id}`;
}
