// A database's directory in OPFS, and the pool of files in it.

import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';
import type { Wasm } from '../../sqlite/wasm.js';

const ROOT_DIRECTORY = 'react-live-sqlite';
/** The database and its WAL, and the scratch file, or a journal while a new database changes to WAL. */
const POOL_FILES = 3;
const HANDLE_WAIT_MS = 8_000;
/** Where the pool keeps its files, and the header that it puts before the data of each. */
const [FILES_DIRECTORY, FILE_HEADER_BYTES] = ['.opaque', 4_096];

/** How many files a pool counts though it cannot use them, since their header was never written. */
const unusableFiles = new WeakMap<SAHPoolUtil, number>();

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
  const install = (): Promise<SAHPoolUtil> =>
    whenHandlesAreFree(() => wasm.module.installOpfsSAHPoolVfs(options));
  const pool = await install().catch(async (error: unknown) => {
    if (await removeUnfinishedFiles(id).catch(() => false)) return install();
    throw error;
  });
  await reserveFiles(pool, POOL_FILES);
  return pool;
}

/** Makes sure that the pool can hold this many files. */
export async function reserveFiles(pool: SAHPoolUtil, count: number): Promise<void> {
  const unusable = unusableFiles.get(pool) ?? 0;
  for (let capacity; (capacity = pool.getCapacity()) - unusable < count;) {
    try {
      await pool.addCapacity(1);
    } catch (error) {
      unusableFiles.set(pool, unusable + pool.getCapacity() - capacity);
      throw error;
    }
  }
}

/**
 * A full disk can leave a file that ends within its header, and so holds no data. The pool would
 * complete it as it opens, and fail for as long as the disk is full. Says whether there were any.
 */
function removeUnfinishedFiles(id: string): Promise<boolean | undefined> {
  return inRoot(async (root) => {
    const files = await (await root.getDirectoryHandle(id)).getDirectoryHandle(FILES_DIRECTORY);
    const unfinished: string[] = [];
    for await (const file of files.values()) {
      if (file.kind === 'file' && (await file.getFile()).size < FILE_HEADER_BYTES)
        unfinished.push(file.name);
    }
    for (const name of unfinished) await files.removeEntry(name);
    return unfinished.length > 0;
  });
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
