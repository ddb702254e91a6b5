import { existsSync } from 'node:fs';
import { DatabaseError } from '../../../src/contract/errors.js';
import { MAX_IMPORT_BYTES } from '../../../src/contract/protocol.js';
import { Connection } from '../../sqlite/connection.js';
import type { Mounted } from '../../sqlite/mounted-file.js';
import { voidWalTail } from '../../sqlite/wal-tail.js';
import type { Wasm } from '../../sqlite/wasm.js';
import { openOrStandIn, standIn } from '../damage.js';
import {
  bytesOf,
  explained,
  isPlainHeader,
  throwExplained,
  withFile,
  type FileSet,
  type OpenFile,
} from '../file-set.js';
import { mountFiles } from '../mount-files.js';
import type { Sealing } from '../sealing.js';
import type { MainStorage } from '../storage.js';
import { readStoredBytes } from '../stored-bytes.js';
import type { DiskFiles } from './disk-files.js';
import { movedError } from './file-errors.js';
import { playBackJournal } from './hot-journal.js';
import { overlaid } from './overlay.js';
import { replaceDatabase } from './replace-database.js';
import { stageOnDisk } from './staged-on-disk.js';

/** A WAL that one large write has blown up is cut back to this. */
const WAL_LIMIT_BYTES = 16 * 2 ** 20;
/** Unlike FULL, EXTRA flushes the removal of a journal, which is what commits. */
const SYNCHRONOUS = { full: 'EXTRA', relaxed: 'NORMAL' };

export interface FileStorage extends MainStorage {
  /** Leaves all in the one file, if it can at once. Only `close` may follow. */
  tidy(): void;
}

/** A new database is put in WAL mode. Any other keeps the mode that it has. */
export async function openFileStorage(
  wasm: Wasm,
  disk: DiskFiles,
  sealing: Sealing,
): Promise<FileStorage> {
  const files: FileSet = disk.readOnly ? overlaid(disk) : disk;
  playBackJournal(wasm, disk, files);
  await sealing.unlock(files).catch(throwExplained);
  let mounted: Mounted | undefined;
  const connection = new Connection(wasm, ':memory:');
  connection.explainIoError = () => disk.takeFailure();
  let durability = 'full';

  const open = (): void => {
    checkEncoding(files, disk.path);
    mounted?.unmount();
    const unsealed = explained(() => sealing.unsealed(files));
    // SQLite would take it for a new database, and delete its WAL.
    if (unsealed !== files && explained(() => withFile(unsealed, 'database', isEmpty)))
      throw new DatabaseError('SQLITE_CORRUPT', 'the file ends before its first page');
    mounted = mountFiles(wasm, unsealed, existsSync);
    connection.reopen(mounted.path, mounted.vfs);
    // Only `tidy` folds the WAL in, so that a damaged database keeps it.
    connection.keepWalOnClose();
    // Without shared memory, WAL needs the exclusive mode to be set first.
    connection.runOnce('PRAGMA locking_mode = EXCLUSIVE');
    connection.runOnce('PRAGMA temp_store = FILE');
    connection.runOnce(`PRAGMA synchronous = ${SYNCHRONOUS.full}`);
    durability = 'full';
    if (connection.pragma('page_count') === 0) connection.runOnce('PRAGMA journal_mode = WAL');
    if (connection.runOnce('PRAGMA journal_mode')[0]![0] === 'wal')
      connection.runOnce(`PRAGMA journal_size_limit = ${WAL_LIMIT_BYTES}`);
    // The file stays locked. But the exclusive mode would leave the journal lying between commits.
    else connection.runOnce('PRAGMA locking_mode = NORMAL');
    connection.enforceForeignKeys(true);
  };
  const checkpoint = (): boolean =>
    connection.runOnce('PRAGMA main.wal_checkpoint(TRUNCATE)')[0]![0] === 0;

  /** The next database of its name takes over a WAL that is empty, and may have written to it. */
  const mayShareWal = (): boolean =>
    disk.isMoved && connection.runOnce('PRAGMA main.wal_checkpoint(NOOP)')[0]![1] === 0;

  const install = (next: OpenFile): void => {
    // Once closed, it could not be opened again, not even for an export.
    if (disk.isMoved) throw movedError(disk.path);
    if (!storage.damage && !checkpoint())
      throw new DatabaseError('SQLITE_BUSY', 'The file was not imported: a read is under way.');
    standIn(connection);
    try {
      explained(() => replaceDatabase(files, next));
    } finally {
      reopen();
    }
  };
  const reopen = (): void => {
    try {
      playBackJournal(wasm, disk, files);
      storage.damage = openOrStandIn(connection, open);
    } catch (error) {
      // Either database may be in place. This ends the client, and the next open tells the truth.
      throw new Error((error as Error).message, { cause: error });
    }
  };

  const storage: FileStorage = {
    kind: 'file',
    isShared: false,
    connection,
    maxImportBytes: MAX_IMPORT_BYTES,
    setDurability(wanted) {
      if (wanted === durability) return;
      connection.runOnce(`PRAGMA synchronous = ${SYNCHRONOUS[wanted]}`);
      durability = wanted;
    },
    beforeCommit() {
      if (connection.hasStoredWrites && disk.isMoved) throw movedError(disk.path);
    },
    eraseFailedCommit: () => voidWalTail(connection),
    storedBytes: () => explained(() => readStoredBytes(files, sealing)),
    withStoredFile: (work) => withFile(files, 'database', work),
    stage: (chunks) => stageOnDisk(connection, files, sealing, chunks, install),
    tidy() {
      if (disk.readOnly || storage.damage) return;
      try {
        if (connection.inTransaction) connection.runOnce('ROLLBACK');
        if (mayShareWal() || checkpoint()) explained(() => files.remove('wal', false));
      } catch (error) {
        // On a full disk the WAL stays as it is, and the next open reads it.
        if (!(error instanceof DatabaseError)) throw error;
      }
    },
    close() {
      storage.tidy();
      connection.close();
      mounted?.unmount();
    },
  };

  try {
    storage.damage = openOrStandIn(connection, open);
  } catch (error) {
    connection.close();
    mounted?.unmount();
    throw error;
  }
  if (storage.damage?.code === 'SQLITE_NOTADB') storage.damage = notDatabaseError(disk.path);
  return storage;
}

const isEmpty = (file: OpenFile): boolean => file.size === 0;

/** This build of SQLite would take it for damaged. */
function checkEncoding(files: FileSet, path: string): void {
  const header = explained(() => withFile(files, 'database', (file) => bytesOf(file, 60)));
  if (!isPlainHeader(header) || ![2, 3].includes(new DataView(header.buffer).getUint32(56))) return;
  throw new DatabaseError(
    'INVALID_FILE',
    `${path} has its text in UTF-16, which this build of SQLite cannot read. Convert it: ` +
      'sqlite3 old.db .dump | sqlite3 new.db',
  );
}

function notDatabaseError(path: string): DatabaseError {
  return new DatabaseError(
    'SQLITE_NOTADB',
    `${path} is not a database, or its header is damaged, and it was left as it is. To load a ` +
      'SQL dump or a gzip, open a new file and pass that one to db.import().',
  );
}
