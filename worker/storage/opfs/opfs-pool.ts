// A database's directory in OPFS, and the pool of files in it.

import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';
import type { Wasm } from '../../sqlite/wasm.js';

const ROOT_DIRECTORY = 'react-live-sqlite';
/** The database and its WAL, and a journal while a new one changes to WAL. */
const POOL_FILES = 3;
const HANDLE_WAIT_MS = 8_000;

export async function hasPool(id: string): Promise<boolean> {
  return (await inRoot((root) => root.getDirectoryHandle(id))) !== undefined;
}

export async function deletePool(id: string): Promise<void> {
  await inRoot((root) => whenHandlesAreFree(() => root.removeEntry(id, { recursive: true })));
}

export async function installPool(wasm: Wasm, id: string): Promise<SAHPoolUtil> {
  const options = {
    name: 'live-opfs',
    directory: `${ROOT_DIRECTORY}/${id}`,
    initialCapacity: POOL_FILES,
    // Without this, a failed install deletes the pool and the data in it.
    preserveOnInitFailure: true,
    forceReinitIfPreviouslyFailed: true,
  };
  const pool = await whenHandlesAreFree(() => wasm.module.installOpfsSAHPoolVfs(options));
  await pool.reserveMinimumCapacity(POOL_FILES);
  return pool;
}

/** Gives undefined when what `work` looks for is not there. */
async function inRoot<T>(
  work: (root: FileSystemDirectoryHandle) => Promise<T>,
): Promise<T | undefined> {
  const origin = await navigator.storage.getDirectory();
  try {
    return await work(await origin.getDirectoryHandle(ROOT_DIRECTORY));
  } catch (error) {
    if ((error as Error).name === 'NotFoundError') return undefined;
    throw error;
  }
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
