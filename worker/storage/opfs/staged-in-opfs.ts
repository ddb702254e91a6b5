import { Connection } from '../../sqlite/connection.js';
import type { Mounted } from '../../sqlite/mounted-file.js';
import { fill, restorePageSize } from '../sealing.js';
import type { Staged } from '../storage.js';
import { currentFile, fileAfter, FIRST_FILE, removeAllBut } from './generations.js';
import { explainIoError, opfsError } from './opfs-errors.js';
import { reserveFiles } from './opfs-pool.js';
import type { PoolFiles } from './pool-files.js';

/** The database and its WAL, the next generation with its journal and its WAL, and the scratch file. */
const POOL_FILES = 6;

/** Stages the next generation. `install` is given its name once it is whole and flushed. */
export async function stageInOpfs(
  files: PoolFiles,
  chunks: AsyncIterable<Uint8Array> | undefined,
  install: (file: string) => void,
): Promise<Staged> {
  const { wasm, pool, sealing } = files;
  const current = currentFile(pool) ?? FIRST_FILE;
  const file = fileAfter(current);
  let mounted: Mounted | undefined;
  let connection: Connection;
  try {
    removeAllBut(pool, current);
    await reserveFiles(pool, POOL_FILES);
    // Where the database is gone, an empty file keeps a half-made one from being the lowest.
    if (!currentFile(pool)) new Connection(wasm, current, pool.vfsName).close();
    await fill(files.of(file), sealing, chunks);
    mounted = files.mount(file);
    connection = new Connection(wasm, mounted.path, mounted.vfs);
    connection.runOnce('PRAGMA temp_store = FILE');
  } catch (error) {
    const explained = opfsError(error);
    mounted?.unmount();
    removeAllBut(pool, current);
    throw explained;
  }
  connection.explainIoError = explainIoError;
  const isSealed = mounted.vfs !== pool.vfsName;
  const pageSize = connection.pragma('page_size');

  return {
    connection,
    install() {
      if (isSealed) restorePageSize(connection, pageSize);
      // The commit that this takes flushes the whole file, and tells if that fails.
      connection.runOnce('PRAGMA locking_mode = EXCLUSIVE');
      connection.runOnce('PRAGMA synchronous = FULL');
      connection.runOnce('PRAGMA journal_mode = WAL');
      connection.close();
      mounted.unmount();
      install(file);
    },
    discard() {
      connection.close();
      mounted.unmount();
      removeAllBut(pool, current);
    },
  };
}
