import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import {
  BLOCK_STORE,
  commitAfter,
  META_STORE,
  resultOf,
} from '../../../src/contract/stored/site-database.js';
import { Connection } from '../../sqlite/connection.js';
import { mountFile, type Mounted } from '../../sqlite/mounted-file.js';
import type { Wasm } from '../../sqlite/wasm.js';
import { BLOCK_BYTES, BlockFile } from '../block-file.js';
import { openOrStandIn } from '../damage.js';
import type { Sealing } from '../sealing.js';
import { filesOf, stageInMemory } from '../staged-in-memory.js';
import { storageFullError, type MainStorage } from '../storage.js';
import { readStoredBytes } from '../stored-bytes.js';

const SIZE_KEY = 'size';
const BLOCKS_PER_READ = 2_048;
/** All of the file is in the worker's memory, since SQLite cannot wait for a read. */
const MAX_BYTES = 512 * 2 ** 20;

/** SQLite works on a copy in memory. Each commit's changed blocks go in one IndexedDB transaction. */
export async function openIndexedDbStorage(
  loading: Wasm | Promise<Wasm>,
  site: IDBDatabase,
  sealing: Sealing,
): Promise<MainStorage> {
  let file = await load(site);
  await sealing.unlock(filesOf(file));
  const wasm = await loading;
  let mounted: Mounted | undefined;
  let durability: IDBTransactionDurability = 'strict';
  const connection = new Connection(wasm, ':memory:');
  connection.explainIoError = fullError;

  const open = (): void => {
    mounted ??= mountFile(wasm, sealing.unsealed(filesOf(file)).open('database'), MAX_BYTES);
    connection.reopen(mounted.path, mounted.vfs);
    // The locking mode stays NORMAL: SQLite then sees by itself when the file has been put back.
    connection.runOnce('PRAGMA journal_mode = MEMORY');
  };
  const replaceWith = async (next: BlockFile, nextMounted: Mounted): Promise<void> => {
    await store(site, next, 'strict', true);
    mounted?.unmount();
    [file, mounted, storage.damage] = [next, nextMounted, undefined];
    open();
  };

  const storage: MainStorage = {
    kind: 'indexeddb',
    isShared: true,
    connection,
    maxImportBytes: MAX_BYTES,
    damage: openOrStandIn(connection, open),
    setDurability(wanted) {
      durability = wanted === 'full' ? 'strict' : 'relaxed';
    },
    async store() {
      if (!file.isChanged) return;
      try {
        await store(site, file, durability, false);
      } catch (error) {
        file.revert();
        connection.runOnce('PRAGMA writable_schema = RESET');
        throw error;
      }
    },
    storedBytes: () => readStoredBytes(filesOf(file), sealing),
    withStoredFile: (work) => work(file),
    stage: (chunks) => stageInMemory(wasm, sealing, chunks, MAX_BYTES, replaceWith),
    close() {
      connection.close();
      site.close();
    },
  };
  return storage;
}

function fullError(): DatabaseError {
  return new DatabaseError(
    'SQLITE_FULL',
    `The database is full: on IndexedDB it can take ${MAX_BYTES / 2 ** 20} MiB, or less under ` +
      'PRAGMA max_page_count. This write was not applied. Delete some rows, and try again.',
  );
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

/** Stores the blocks that have changed, all or none. Of a new file, that is every block. */
async function store(
  site: IDBDatabase,
  file: BlockFile,
  durability: IDBTransactionDurability,
  isNewFile: boolean,
): Promise<void> {
  // This throws once the browser has closed the database. That ends the worker, and the next one
  // starts from what is stored.
  const transaction = site.transaction([META_STORE, BLOCK_STORE], 'readwrite', { durability });
  try {
    await commitAfter(transaction, () => {
      const blocks = transaction.objectStore(BLOCK_STORE);
      if (isNewFile) blocks.clear();
      for (const index of file.changedBlocks) {
        const block = file.blocks[index];
        if (block) blocks.put(block, index);
        else blocks.delete(index);
      }
      transaction.objectStore(META_STORE).put(file.size, SIZE_KEY);
      transaction.commit();
    });
  } catch (error) {
    if ((error as Error).name === 'QuotaExceededError') throw storageFullError();
    throw new DatabaseError(
      'SQLITE_IOERR',
      `IndexedDB did not store this write, so it was not applied. Cause: ${messageOf(error)}`,
    );
  }
  file.checkpoint();
}
