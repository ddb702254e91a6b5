import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';
import { Connection } from '../sqlite/connection.js';
import type { Wasm } from '../sqlite/wasm.js';
import type { Storage } from './storage.js';

const ROOT_DIRECTORY = 'react-live-sqlite';
const VFS_NAME = 'live-opfs';
const FILE = '/1.db';
/** The database, its WAL or journal, and the same again for a database that is to replace it. */
const POOL_FILES = 4;
const HANDLE_WAIT_MS = 8_000;

export async function openOpfsStorage(wasm: Wasm, id: string): Promise<Storage> {
  const pool = await installPool(wasm, id);
  await pool.reserveMinimumCapacity(POOL_FILES);
  const connection = new Connection(wasm, FILE, VFS_NAME);
  // Without shared memory, WAL needs the exclusive mode to be set first.
  connection.runOnce('PRAGMA locking_mode = EXCLUSIVE');
  connection.runOnce('PRAGMA journal_mode = WAL');
  connection.runOnce('PRAGMA synchronous = FULL');
  let current = 'full';
  return {
    kind: 'opfs',
    connection,
    setDurability(durability) {
      if (durability === current) return;
      connection.runOnce(`PRAGMA synchronous = ${durability === 'full' ? 'FULL' : 'NORMAL'}`);
      current = durability;
    },
    close() {
      connection.close();
      pool.pauseVfs();
    },
  };
}

export async function deleteOpfsStorage(id: string): Promise<void> {
  try {
    const root = await (await navigator.storage.getDirectory()).getDirectoryHandle(ROOT_DIRECTORY);
    await whenHandlesAreFree(() => root.removeEntry(id, { recursive: true }));
  } catch (error) {
    if ((error as Error).name !== 'NotFoundError') throw error;
  }
}

function installPool(wasm: Wasm, id: string): Promise<SAHPoolUtil> {
  const options = {
    name: VFS_NAME,
    directory: `${ROOT_DIRECTORY}/${id}`,
    initialCapacity: POOL_FILES,
    // Without this, a failed install deletes the pool and the data in it.
    preserveOnInitFailure: true,
    forceReinitIfPreviouslyFailed: true,
  };
  return whenHandlesAreFree(() => wasm.module.installOpfsSAHPoolVfs(options));
}

/** The handles of a worker that has just ended live on for a moment, and nothing says how long. */
async function whenHandlesAreFree<T>(work: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + HANDLE_WAIT_MS;
  for (let delay = 5; ; delay = Math.min(delay * 2, 200)) {
    try {
      return await work();
    } catch (error) {
      const isHeld = /^(NoModificationAllowed|InvalidState)Error$/.test((error as Error).name);
      if (!isHeld || performance.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
}
