// A pool takes many trips to the browser to find and open its files, and can begin only once SQLite
// has loaded. So we make those trips meanwhile, and hand it the files.

import { FILES_DIRECTORY, inPool } from '../../../src/contract/stored/pool-directory.js';

interface AccessHandle {
  close(): void;
}

type PoolFile = FileSystemFileHandle & { createSyncAccessHandle(): Promise<AccessHandle> };

/** Every file of a pool that exists. */
export interface OpenedFiles {
  directory: FileSystemDirectoryHandle;
  handles: Map<string, AccessHandle>;
  close(): void;
}

/**
 * Opens all the files or none, and makes nothing. Whatever is wrong, the pool will meet it too, and
 * tell. Until `locked`, the last worker may still add a file.
 */
export async function openFiles(
  id: string,
  locked: Promise<void>,
): Promise<OpenedFiles | undefined> {
  const handles = new Map<string, AccessHandle>();
  const close = (): void => handles.forEach((handle) => handle.close());
  const opened = await inPool(id, async (directory) => {
    await locked;
    const files: PoolFile[] = [];
    for await (const entry of directory.values())
      if (entry.kind === 'file') files.push(entry as PoolFile);
    const outcomes = await Promise.allSettled(
      files.map(async (file) => handles.set(file.name, await file.createSyncAccessHandle())),
    );
    const isWhole = files.length > 0 && outcomes.every(({ status }) => status === 'fulfilled');
    return isWhole ? { directory, handles, close } : undefined;
  }).catch(() => undefined);
  if (!opened) close();
  return opened;
}

/**
 * Runs `install` where the way to the pool's directory is pretended, and leads to these files. If it
 * fails, they are closed.
 */
export async function withOpenedFiles<T>(
  { directory, handles, close }: OpenedFiles,
  install: () => Promise<T>,
): Promise<T> {
  const fileOf = (handle: AccessHandle): object => ({
    kind: 'file',
    createSyncAccessHandle: () => handle,
  });
  const listing = {
    keys: () => handles.keys(),
    async *[Symbol.asyncIterator]() {
      for (const [name, handle] of handles) yield [name, fileOf(handle)];
    },
  };
  // The pool keeps this directory, to add files to, so it is the real one.
  Object.assign(directory, listing);
  const parent = {
    getDirectoryHandle: (name: string): object => (name === FILES_DIRECTORY ? directory : parent),
    // For the pool's probe, as in `without-probe-file.ts`.
    getFileHandle: () => fileOf({ close() {} }),
    removeEntry() {},
  };
  const { storage } = navigator;
  const { getDirectory } = storage;
  storage.getDirectory = async () => parent as never;
  try {
    return await install();
  } catch (error) {
    close();
    throw error;
  } finally {
    storage.getDirectory = getDirectory;
    for (const key of Reflect.ownKeys(listing)) Reflect.deleteProperty(directory, key);
  }
}
