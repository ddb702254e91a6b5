import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import { MAX_IMPORT_BYTES } from '../../../src/contract/protocol.js';
import { Connection } from '../../sqlite/connection.js';
import { withGatheredWal } from '../../sqlite/gathered-wal.js';
import type { Mounted } from '../../sqlite/mounted-file.js';
import { voidWalTail } from '../../sqlite/wal-tail.js';
import type { Wasm } from '../../sqlite/wasm.js';
import { openOrStandIn, standIn } from '../damage.js';
import { withFile } from '../file-set.js';
import type { Sealing } from '../sealing.js';
import type { MainStorage } from '../storage.js';
import { readStoredBytes } from '../stored-bytes.js';
import { currentFile, FIRST_FILE, removeAllBut } from './generations.js';
import type { OpenedFiles } from './opened-files.js';
import { dataGoneError, explainIoError, opfsError } from './opfs-errors.js';
import { installPool } from './opfs-pool.js';
import { PoolFiles } from './pool-files.js';
import { stageInOpfs } from './staged-in-opfs.js';

/** A WAL that one large write has blown up is cut back to this. */
const WAL_LIMIT_BYTES = 16 * 2 ** 20;

export async function openOpfsStorage(
  wasm: Wasm,
  id: string,
  sealing: Sealing,
  mustExist: boolean,
  opened?: OpenedFiles,
): Promise<MainStorage> {
  const { pool, isPoolGone } = await installPool(wasm, id, mustExist, opened);
  const files = new PoolFiles(wasm, pool, sealing, () => connection.onBusy());
  const stored = currentFile(pool);
  const file = stored ?? FIRST_FILE;
  // Making a file can fail for want of room, which only a connection that exists can explain.
  const connection = new Connection(wasm, ':memory:');
  connection.explainIoError = explainIoError;
  let mounted: Mounted | undefined;
  let durability = 'full';

  const open = (file: string, mayBeNew: boolean): void => {
    mounted?.unmount();
    mounted = files.mount(file);
    connection.reopen(mounted.path, mounted.vfs);
    connection.keepWalOnClose();
    connection.runOnce('PRAGMA temp_store = FILE');
    // Without shared memory, WAL needs the exclusive mode to be set first.
    connection.runOnce('PRAGMA locking_mode = EXCLUSIVE');
    if (!mayBeNew && connection.runOnce('PRAGMA page_count')[0]![0] === 0) return setGone();
    connection.runOnce('PRAGMA journal_mode = WAL');
    connection.runOnce('PRAGMA synchronous = FULL');
    connection.runOnce(`PRAGMA journal_size_limit = ${WAL_LIMIT_BYTES}`);
    durability = 'full';
  };
  const setGone = (): void => {
    standIn(connection);
    storage.damage = dataGoneError();
  };

  const storage: MainStorage = {
    kind: 'opfs',
    isShared: true,
    connection,
    maxImportBytes: MAX_IMPORT_BYTES,
    isCleared: isPoolGone,
    setDurability(wanted) {
      if (wanted === durability) return;
      connection.runOnce(`PRAGMA synchronous = ${wanted === 'full' ? 'FULL' : 'NORMAL'}`);
      durability = wanted;
    },
    gatherWrites: (commit) =>
      durability === 'full' ? withGatheredWal(connection, commit) : commit(),
    eraseFailedCommit: () => voidWalTail(connection),
    storedBytes() {
      const file = currentFile(pool);
      try {
        return file ? readStoredBytes(files.of(file), sealing) : new Uint8Array();
      } catch (error) {
        throw opfsError(error);
      }
    },
    withStoredFile: (work) => withFile(files.of(currentFile(pool)!), 'database', work),
    stage: (chunks) =>
      stageInOpfs(files, chunks, (file) => {
        try {
          standIn(connection);
          pool.unlink(currentFile(pool)!);
          removeAllBut(pool, file);
          storage.damage = undefined;
          open(file, false);
        } catch (error) {
          // It may be the database by now. This ends the worker, and the next one tells the truth.
          throw new Error(messageOf(error), { cause: error });
        }
      }),
    close() {
      try {
        connection.runOnce('PRAGMA wal_checkpoint(TRUNCATE)');
      } catch (error) {
        // On a full disk the WAL stays as it is, and the next open reads it.
        if (!(error instanceof DatabaseError)) throw error;
      }
      connection.close();
      pool.pauseVfs();
    },
  };

  if (stored) await sealing.unlock(files.of(stored));
  if (mustExist && stored === undefined) setGone();
  else {
    const damage = openOrStandIn(connection, () => open(file, !mustExist));
    if (damage) storage.damage = damage;
  }
  if (stored) removeAllBut(pool, file);
  return storage;
}
