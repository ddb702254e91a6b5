// What the browser has stored of one database, read without the library.

import {
  BLOCK_STORE,
  commitAfter,
  META_STORE,
  openSiteDatabase,
  resultOf,
} from '../../src/contract/stored/site-database.js';
import { storageIdOf } from '../../src/contract/stored/storage-id.js';
import { concat } from '../../src/contract/values/concat.js';
import { holdsWord } from './holds-word.js';
import { poolOf } from './opfs.js';

type Bytes = Uint8Array<ArrayBuffer>;

export interface StoredData {
  /** Each with the pool's header, which begins with the path that it stands for. */
  files: Record<string, Bytes>;
  blocks: Bytes[];
  meta: unknown[];
}

const filesOf = (name: string) =>
  poolOf(name).then(
    ({ files }) => files,
    (error) => (error.name === 'NotFoundError' ? [] : Promise.reject(error)),
  );

export async function readStored(name: string): Promise<StoredData> {
  const files: StoredData['files'] = {};
  for (const handle of await filesOf(name))
    files[handle.name] = await (await handle.getFile()).bytes();
  const site = await openSiteDatabase(await storageIdOf(name));
  const all = (store: string) => resultOf(site.transaction(store).objectStore(store).getAll());
  const [blocks, meta] = await Promise.all([all(BLOCK_STORE), all(META_STORE)]);
  site.close();
  return { files, blocks, meta };
}

/** Puts back the files and blocks of a database that is closed. */
export async function writeStored(name: string, { files, blocks }: StoredData) {
  for (const handle of await filesOf(name)) {
    const writer = await handle.createWritable();
    await writer.write(files[handle.name]!);
    await writer.close();
  }
  const site = await openSiteDatabase(await storageIdOf(name));
  const transaction = site.transaction(BLOCK_STORE, 'readwrite');
  await commitAfter(transaction, () =>
    blocks.forEach((block, at) => transaction.objectStore(BLOCK_STORE).put(block, at)),
  );
  site.close();
}

async function storedBytes(name: string) {
  const { files, blocks, meta } = await readStored(name);
  const names = Object.keys(files).sort();
  const rest = new TextEncoder().encode(JSON.stringify([names, meta]));
  return concat([...names.map((file) => files[file]!), ...blocks, rest]);
}

export async function isWordStored(name: string, ...words: string[]) {
  return holdsWord(await storedBytes(name), words);
}

/** Changes if any stored byte does, and is short enough to print. */
export async function storedDigest(name: string) {
  return new Uint8Array(
    await crypto.subtle.digest('SHA-256', (await storedBytes(name)) as Bytes),
  ).join();
}

/** The file of the pool whose path ends so. */
export function fileEndingIn({ files }: StoredData, end: '.db' | '.db-wal') {
  return Object.values(files).find((bytes) => holdsWord(bytes.slice(0, 64), [`${end}\0`]))!;
}
