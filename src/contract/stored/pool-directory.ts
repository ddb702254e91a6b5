// A database's directory in OPFS. Finding and removing it needs no worker.

export const ROOT_DIRECTORY = 'react-live-sqlite';
/** Where the pool keeps its files, within a database's directory. */
export const FILES_DIRECTORY = '.opaque';
const HANDLE_WAIT_MS = 8_000;

export async function hasPool(id: string): Promise<boolean> {
  return (await inRoot((root) => root.getDirectoryHandle(id))) !== undefined;
}

/** Undefined when OPFS cannot be asked. */
export function findPool(id: string): Promise<boolean | undefined> {
  return hasPool(id).catch(() => undefined);
}

export async function deletePool(id: string): Promise<void> {
  await inRoot((root) => whenHandlesAreFree(() => root.removeEntry(id, { recursive: true })));
}

/** Works on the directory of a pool's files. Gives undefined when something is not there. */
export function inPool<T>(
  id: string,
  work: (files: FileSystemDirectoryHandle) => Promise<T>,
): Promise<T | undefined> {
  return inRoot(async (root) =>
    work(await (await root.getDirectoryHandle(id)).getDirectoryHandle(FILES_DIRECTORY)),
  );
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
export async function whenHandlesAreFree<T>(work: () => Promise<T>): Promise<T> {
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
