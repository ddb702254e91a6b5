import { DatabaseError, messageOf } from '../../src/errors.js';
import { Connection } from '../sqlite/connection.js';
import { installSingleFileVfs } from '../sqlite/single-file-vfs.js';
import type { Wasm } from '../sqlite/wasm.js';
import { BLOCK_BYTES, BlockFile } from './block-file.js';
import { BLOCK_STORE, commitAfter, META_STORE, resultOf } from './site-database.js';
import { storageFullError, type Storage } from './storage.js';

const VFS_NAME = 'live-indexeddb';
const SIZE_KEY = 'size';
const BLOCKS_PER_READ = 2_048;
/** All of the file is in the worker's memory, since SQLite cannot wait for a read. */
const MAX_MEBIBYTES = 512;

/** SQLite works on a copy in memory. Each commit's changed blocks go in one IndexedDB transaction. */
export async function openIndexedDbStorage(wasm: Wasm, site: IDBDatabase): Promise<Storage> {
  const file = await load(site);
  installSingleFileVfs(wasm, VFS_NAME, file, MAX_MEBIBYTES * 2 ** 20);
  const connection = new Connection(wasm, 'main.db', VFS_NAME);
  // The locking mode stays NORMAL: SQLite then sees by itself when the file has been put back.
  connection.runOnce('PRAGMA journal_mode = MEMORY');
  connection.explainIoError = (): DatabaseError =>
    new DatabaseError(
      'SQLITE_FULL',
      `The database is full: on IndexedDB it can take ${MAX_MEBIBYTES} MiB, or less under ` +
        'PRAGMA max_page_count. This write was not applied. Delete some rows, and try again.',
    );
  let durability: IDBTransactionDurability = 'strict';

  return {
    kind: 'indexeddb',
    connection,
    setDurability(wanted) {
      durability = wanted === 'full' ? 'strict' : 'relaxed';
    },
    async store() {
      if (!file.isChanged) return;
      // This throws once the browser has closed the database. That ends the worker, and the next
      // one starts from what is stored.
      const transaction = site.transaction([META_STORE, BLOCK_STORE], 'readwrite', { durability });
      try {
        await commitAfter(transaction, () => writeChanges(transaction, file));
        file.checkpoint();
      } catch (error) {
        file.revert();
        connection.runOnce('PRAGMA writable_schema = RESET');
        if ((error as Error).name === 'QuotaExceededError') throw storageFullError();
        throw new DatabaseError(
          'SQLITE_IOERR',
          `IndexedDB did not store this write, so it was not applied. Cause: ${messageOf(error)}`,
        );
      }
    },
    close() {
      connection.close();
      site.close();
    },
  };
}

async function load(site: IDBDatabase): Promise<BlockFile> {
  const transaction = site.transaction([META_STORE, BLOCK_STORE]);
  const store = transaction.objectStore(BLOCK_STORE);
  const size: number = (await resultOf(transaction.objectStore(META_STORE).get(SIZE_KEY))) ?? 0;
  const blocks: Uint8Array[] = [];
  for (let first = 0; first * BLOCK_BYTES < size; first += BLOCKS_PER_READ) {
    const range = IDBKeyRange.bound(first, first + BLOCKS_PER_READ - 1);
    const [keys, values] = await Promise.all([
      resultOf(store.getAllKeys(range)),
      resultOf<Uint8Array[]>(store.getAll(range)),
    ]);
    keys.forEach((key, at) => (blocks[key as number] = values[at]!));
  }
  return new BlockFile(blocks, size);
}

function writeChanges(transaction: IDBTransaction, file: BlockFile): void {
  const store = transaction.objectStore(BLOCK_STORE);
  for (const index of file.changedBlocks) {
    const block = file.blocks[index];
    if (block) store.put(block, index);
    else store.delete(index);
  }
  transaction.objectStore(META_STORE).put(file.size, SIZE_KEY);
  transaction.commit();
}
