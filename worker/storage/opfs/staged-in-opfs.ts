import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';
import { Connection } from '../../sqlite/connection.js';
import type { Wasm } from '../../sqlite/wasm.js';
import type { Staged } from '../storage.js';
import { currentFile, fileAfter, FIRST_FILE, removeAllBut } from './generations.js';
import { explainIoError, opfsError } from './opfs-errors.js';
import { reserveFiles } from './opfs-pool.js';

/** The database and its WAL, the next generation with its journal and its WAL, and the scratch file. */
const POOL_FILES = 6;

/** Stages the next generation. `install` is given its name once it is whole and flushed. */
export async function stageInOpfs(
  wasm: Wasm,
  pool: SAHPoolUtil,
  chunks: AsyncIterable<Uint8Array> | undefined,
  install: (file: string) => void,
): Promise<Staged> {
  const current = currentFile(pool) ?? FIRST_FILE;
  const file = fileAfter(current);
  const source = chunks?.[Symbol.asyncIterator]();
  let connection: Connection;
  try {
    removeAllBut(pool, current);
    await reserveFiles(pool, POOL_FILES);
    // Where the database is gone, an empty file keeps a half-made one from being the lowest.
    if (!currentFile(pool)) new Connection(wasm, current, pool.vfsName).close();
    if (source) await pool.importDb(file, async () => (await source.next()).value);
    connection = new Connection(wasm, file, pool.vfsName);
    connection.runOnce('PRAGMA temp_store = FILE');
  } catch (error) {
    removeAllBut(pool, current);
    throw opfsError(error);
  }
  connection.explainIoError = explainIoError;

  return {
    connection,
    install() {
      // The commit that this takes flushes the whole file, and tells if that fails.
      connection.runOnce('PRAGMA locking_mode = EXCLUSIVE');
      connection.runOnce('PRAGMA synchronous = FULL');
      connection.runOnce('PRAGMA journal_mode = WAL');
      connection.close();
      install(file);
    },
    discard() {
      connection.close();
      removeAllBut(pool, current);
    },
  };
}
