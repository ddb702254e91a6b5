import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';
import { DatabaseError, messageOf } from '../../src/errors.js';
import { Connection } from '../sqlite/connection.js';
import { takeLoggedError } from '../sqlite/load-sqlite.js';
import type { Wasm } from '../sqlite/wasm.js';
import { installPool } from './opfs-pool.js';
import { storageFullError, type Storage } from './storage.js';
import { withoutProbeFile } from './without-probe-file.js';

/** A WAL that one large write has blown up is cut back to this. */
const WAL_LIMIT_BYTES = 16 * 2 ** 20;

export async function openOpfsStorage(
  wasm: Wasm,
  id: string,
  mustExist: boolean,
): Promise<Storage> {
  const pool = await (mustExist
    ? withoutProbeFile(() => installPool(wasm, id))
    : installPool(wasm, id));
  const stored = currentFile(pool);
  if (mustExist && stored === undefined) throw dataGoneError();
  const file = stored ?? '/1.db';

  const connection = new Connection(wasm, file, pool.vfsName);
  connection.explainIoError = explainIoError;
  connection.keepWalOnClose();
  // Without shared memory, WAL needs the exclusive mode to be set first.
  connection.runOnce('PRAGMA locking_mode = EXCLUSIVE');
  if (mustExist && connection.runOnce('PRAGMA page_count')[0]![0] === 0) throw dataGoneError();
  connection.runOnce('PRAGMA journal_mode = WAL');
  connection.runOnce('PRAGMA synchronous = FULL');
  connection.runOnce(`PRAGMA journal_size_limit = ${WAL_LIMIT_BYTES}`);
  for (const other of pool.getFileNames()) if (!other.startsWith(file)) pool.unlink(other);

  let current = 'full';
  return {
    kind: 'opfs',
    connection,
    setDurability(durability) {
      if (durability === current) return;
      connection.runOnce(`PRAGMA synchronous = ${durability === 'full' ? 'FULL' : 'NORMAL'}`);
      current = durability;
    },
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
}

/**
 * Files are named by generation, and the lowest is the database. A higher one was being made to
 * replace it. The pool cannot rename, so unlinking the old file is what makes that switch atomic.
 */
function currentFile(pool: SAHPoolUtil): string | undefined {
  const generations = pool.getFileNames().flatMap((name) => /^\/(\d+)\.db$/.exec(name)?.[1] ?? []);
  return generations.length > 0 ? `/${Math.min(...generations.map(Number))}.db` : undefined;
}

function explainIoError(): DatabaseError | undefined {
  const thrown = takeLoggedError();
  if (thrown === undefined) return undefined;
  // Out of space, a write either throws or comes up short.
  const isFull =
    (thrown as Error).name === 'QuotaExceededError' || /write\(\) failure/.test(messageOf(thrown));
  return isFull
    ? storageFullError()
    : new DatabaseError('SQLITE_IOERR', `OPFS failed: ${messageOf(thrown)}`);
}

function dataGoneError(): DatabaseError {
  return new DatabaseError(
    'STORAGE_UNAVAILABLE',
    'This database was kept in OPFS, but its file is gone or empty. No new one was made in its ' +
      'place. To start again without the data, call deleteDatabase.',
  );
}
