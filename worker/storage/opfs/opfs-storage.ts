import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import { MAX_IMPORT_BYTES } from '../../../src/contract/protocol.js';
import { Connection } from '../../sqlite/connection.js';
import { voidWalTail } from '../../sqlite/wal-tail.js';
import type { Wasm } from '../../sqlite/wasm.js';
import { wrapVfs } from '../../sqlite/wrap-vfs.js';
import { applyWal } from '../apply-wal.js';
import { openOrStandIn, standIn } from '../damage.js';
import type { MainStorage } from '../storage.js';
import { TempFile, TempSpace } from '../temp-files.js';
import { currentFile, FIRST_FILE, removeAllBut, SCRATCH_FILE } from './generations.js';
import type { OpenedFiles } from './opened-files.js';
import { dataGoneError, explainIoError } from './opfs-errors.js';
import { installPool } from './opfs-pool.js';
import { stageInOpfs } from './staged-in-opfs.js';

/** A WAL that one large write has blown up is cut back to this. */
const WAL_LIMIT_BYTES = 16 * 2 ** 20;

export async function openOpfsStorage(
  wasm: Wasm,
  id: string,
  mustExist: boolean,
  opened?: OpenedFiles,
): Promise<MainStorage> {
  const { pool, isPoolGone } = await installPool(wasm, id, mustExist, opened);
  const tempSpace: TempSpace = new TempSpace(() => openScratch(SCRATCH_FILE));
  const openScratch = wrapVfs(wasm, pool.vfsName, {
    newTempFile: () => new TempFile(tempSpace),
    onWrite: (): void => connection.onBusy(),
  });
  const stored = currentFile(pool);
  const file = stored ?? FIRST_FILE;
  // Making a file can fail for want of room, which only a connection that exists can explain.
  const connection = stored
    ? new Connection(wasm, stored, pool.vfsName)
    : new Connection(wasm, ':memory:');
  connection.explainIoError = explainIoError;
  let durability = 'full';

  const open = (file: string, mayBeNew: boolean): void => {
    connection.reopen(file, pool.vfsName);
    setUp(mayBeNew);
  };
  const setUp = (mayBeNew: boolean): void => {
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
  const bytesOf = (file: string): Uint8Array =>
    pool.getFileNames().includes(file)
      ? (pool.exportFile(file) as never as Uint8Array)
      : new Uint8Array();

  const storage: MainStorage = {
    kind: 'opfs',
    connection,
    maxImportBytes: MAX_IMPORT_BYTES,
    isCleared: isPoolGone,
    setDurability(wanted) {
      if (wanted === durability) return;
      connection.runOnce(`PRAGMA synchronous = ${wanted === 'full' ? 'FULL' : 'NORMAL'}`);
      durability = wanted;
    },
    eraseFailedCommit: () => voidWalTail(connection),
    storedBytes() {
      const file = currentFile(pool) ?? FIRST_FILE;
      return applyWal(bytesOf(file), bytesOf(`${file}-wal`));
    },
    stage: (chunks) =>
      stageInOpfs(wasm, pool, chunks, (file) => {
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

  if (mustExist && stored === undefined) setGone();
  else {
    const damage = openOrStandIn(connection, () => (stored ? setUp(!mustExist) : open(file, true)));
    if (damage) storage.damage = damage;
  }
  if (stored) removeAllBut(pool, file);
  return storage;
}
