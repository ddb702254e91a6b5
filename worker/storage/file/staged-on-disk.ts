import { Connection } from '../../sqlite/connection.js';
import type { Mounted } from '../../sqlite/mounted-file.js';
import { explained, throwExplained, type FileSet, type OpenFile } from '../file-set.js';
import { mountFiles } from '../mount-files.js';
import { fill, restorePageSize, type Sealing } from '../sealing.js';
import type { Staged } from '../storage.js';

/** Stages a database beside `main`, in a file without a name. `install` is to copy it. */
export async function stageOnDisk(
  main: Connection,
  files: FileSet,
  sealing: Sealing,
  chunks: AsyncIterable<Uint8Array> | undefined,
  install: (file: OpenFile) => void,
): Promise<Staged> {
  const file = explained(() => files.open('staged'));
  const stored: FileSet = {
    open: (role) =>
      role === 'database' ? keptOpen(file) : files.open(role === 'temporary' ? role : 'staged'),
    // Nothing of it has to outlast a crash.
    has: () => false,
    remove() {},
  };
  let unsealed: FileSet;
  let mounted: Mounted | undefined;
  let connection: Connection | undefined;
  const discard = (): void => {
    connection?.close();
    mounted?.unmount();
    file.close();
  };
  try {
    unsealed = await fill(stored, sealing, chunks).catch(throwExplained);
    mounted = mountFiles(main.wasm, unsealed);
    connection = new Connection(main.wasm, mounted.path, mounted.vfs);
    connection.explainIoError = main.explainIoError;
    connection.runOnce('PRAGMA temp_store = FILE');
  } catch (error) {
    discard();
    throw error;
  }
  const pageSize = connection.pragma('page_size');
  return {
    connection,
    install() {
      if (unsealed !== stored) {
        restorePageSize(connection, pageSize);
        // A sealed database keeps no journal that outlasts a crash.
        connection.runOnce('PRAGMA locking_mode = EXCLUSIVE');
        connection.runOnce('PRAGMA journal_mode = WAL');
      }
      connection.close();
      install(file);
      discard();
    },
    discard,
  };
}

/** It has to outlast its connection. */
function keptOpen(file: OpenFile): OpenFile {
  return {
    get size() {
      return file.size;
    },
    read: (target, offset) => file.read(target, offset),
    write: (source, offset) => file.write(source, offset),
    truncate: (size) => file.truncate(size),
    sync() {},
    close() {},
  };
}
