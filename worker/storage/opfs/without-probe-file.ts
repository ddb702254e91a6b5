const PROBE_PREFIX = '.opfs-sahpool-sync-check-';

/**
 * The pool begins by making a file, to see whether the browser's API is recent enough. On a full
 * disk that fails, and would keep users from the very data that they need to read or delete. A pool
 * that exists has passed the check before, so while `install` runs, that one file is pretended.
 */
export async function withoutProbeFile<T>(install: () => Promise<T>): Promise<T> {
  const { storage } = navigator;
  const { getDirectory } = storage;
  const root = await storage.getDirectory();
  const getFileHandle = root.getFileHandle.bind(root);
  const removeEntry = root.removeEntry.bind(root);
  const probe = { createSyncAccessHandle: () => ({ close() {} }) };
  Object.assign(root, {
    getFileHandle: async (name: string, options?: FileSystemGetFileOptions) =>
      name.startsWith(PROBE_PREFIX) ? probe : getFileHandle(name, options),
    removeEntry: async (name: string, options?: FileSystemRemoveOptions) =>
      name.startsWith(PROBE_PREFIX) ? undefined : removeEntry(name, options),
  });
  storage.getDirectory = async (): Promise<FileSystemDirectoryHandle> => root;
  try {
    return await install();
  } finally {
    storage.getDirectory = getDirectory;
  }
}
