import { DatabaseError, messageOf } from '../../src/errors.js';
import type { Open } from '../../src/protocol.js';
import { loadSqlite } from '../sqlite/load-sqlite.js';
import { openMemoryStorage } from './memory-storage.js';
import { deleteOpfsStorage, openOpfsStorage } from './opfs-storage.js';
import { storageIdOf } from './storage-id.js';
import type { Storage } from './storage.js';

export async function openStorage({ name, storage }: Open): Promise<Storage> {
  const wasm = await loadSqlite();
  const opened =
    storage === 'memory'
      ? openMemoryStorage(wasm)
      : await explained(async () => openOpfsStorage(wasm, await storageIdOf(name)));
  opened.connection.enforceForeignKeys(true);
  return opened;
}

export function deleteStorage(name: string): Promise<void> {
  return explained(async () => deleteOpfsStorage(await storageIdOf(name)));
}

async function explained<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof DatabaseError) throw error;
    throw new DatabaseError(
      'STORAGE_UNAVAILABLE',
      `OPFS could not be opened, and nothing was changed. Cause: ${messageOf(error)}`,
    );
  }
}
