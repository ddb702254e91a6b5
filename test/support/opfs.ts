import { storageIdOf } from '../../src/contract/stored/storage-id.js';

/** Each file of a pool begins with a header of the pool's own. */
const POOL_HEADER_BYTES = 4_096;

export async function poolOf(name: string) {
  const root = await (
    await navigator.storage.getDirectory()
  ).getDirectoryHandle('react-live-sqlite');
  const id = await storageIdOf(name);
  const files = await (await root.getDirectoryHandle(id)).getDirectoryHandle('.opaque');
  return { files: (await Array.fromAsync(files.values())) as FileSystemFileHandle[], root, id };
}

/** Damages a database that is closed. */
export async function overwritePool(name: string, data: string) {
  for (const handle of (await poolOf(name)).files) {
    if (!(await (await handle.getFile()).slice(0, 64).text()).includes('.db\0')) continue;
    const writer = await handle.createWritable({ keepExistingData: true });
    await writer.write({ type: 'write', position: POOL_HEADER_BYTES, data });
    await writer.close();
  }
}
