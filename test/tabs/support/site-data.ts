// All that a site has stored, as JSON. It knows nothing of the library's own layout.

import type { Page } from 'playwright';

export interface SiteData {
  /** By path, in base 64. */
  opfs: Record<string, string>;
  /** By database and store. Bytes are `{ base64 }`. */
  indexedDb: Record<string, Record<string, [key: string | number, value: object | number][]>>;
}

/** No worker may have the files open. */
export function readSiteData(page: Page) {
  return page.evaluate(async () => {
    const data: SiteData = { opfs: {}, indexedDb: {} };
    const base64 = (bytes: Uint8Array) =>
      btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
    const resultOf = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    async function walk(folder: FileSystemDirectoryHandle, path: string) {
      for await (const entry of folder.values()) {
        if (entry.kind === 'directory') await walk(entry, `${path}${entry.name}/`);
        else data.opfs[path + entry.name] = base64(await (await entry.getFile()).bytes());
      }
    }
    await walk(await navigator.storage.getDirectory(), '');
    for (const { name = '' } of await indexedDB.databases()) {
      const database = await resultOf(indexedDB.open(name));
      data.indexedDb[name] = {};
      for (const storeName of database.objectStoreNames) {
        const store = database.transaction(storeName).objectStore(storeName);
        const [keys, values] = await Promise.all([
          resultOf(store.getAllKeys()),
          resultOf(store.getAll()),
        ]);
        data.indexedDb[name][storeName] = values.map((value, at) => [
          keys[at] as string,
          value instanceof Uint8Array ? { base64: base64(value) } : value,
        ]);
      }
      database.close();
    }
    return data;
  });
}

export function writeSiteData(page: Page, data: SiteData) {
  return page.evaluate(async ({ opfs, indexedDb }) => {
    const bytesOf = (base64: string) => Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
    for (const [path, content] of Object.entries(opfs)) {
      const names = path.split('/');
      let folder = await navigator.storage.getDirectory();
      for (const name of names.slice(0, -1))
        folder = await folder.getDirectoryHandle(name, { create: true });
      const file = await (
        await folder.getFileHandle(names.at(-1)!, { create: true })
      ).createWritable();
      await file.write(bytesOf(content));
      await file.close();
    }
    for (const [name, stores] of Object.entries(indexedDb)) {
      const request = indexedDB.open(name);
      request.onupgradeneeded = () => {
        for (const [storeName, entries] of Object.entries(stores)) {
          const store = request.result.createObjectStore(storeName);
          for (const [key, value] of entries)
            store.put(
              typeof value === 'object' && 'base64' in value
                ? bytesOf(value.base64 as string)
                : value,
              key,
            );
        }
      };
      await new Promise((resolve) => (request.onsuccess = resolve));
      request.result.close();
    }
  }, data);
}
