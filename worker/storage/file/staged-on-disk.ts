import { Connection } from '../../sqlite/connection.js';
import type { Staged } from '../storage.js';
import { explained } from './file-errors.js';
import type { FileSet, OpenFile } from './file-set.js';
import { mountFiles } from './mount-files.js';

/** Stages a database beside `main`, in a file without a name. `install` is to copy it. */
export async function stageOnDisk(
  main: Connection,
  files: FileSet,
  chunks: AsyncIterable<Uint8Array> | undefined,
  install: (file: OpenFile) => void,
): Promise<Staged> {
  const file = explained(() => files.open('staged'));
  const mounted = mountFiles(main.wasm, {
    open: (role) =>
      role === 'database' ? keptOpen(file) : files.open(role === 'temporary' ? role : 'staged'),
    // Nothing of it has to outlast a crash.
    has: () => false,
    remove() {},
  });
  let connection: Connection | undefined;
  const discard = (): void => {
    connection?.close();
    mounted.unmount();
    file.close();
  };
  try {
    for await (const chunk of chunks ?? []) explained(() => file.write(chunk, file.size));
    connection = new Connection(main.wasm, mounted.path, mounted.vfs);
    connection.explainIoError = main.explainIoError;
    connection.runOnce('PRAGMA temp_store = FILE');
  } catch (error) {
    discard();
    throw error;
  }
  return {
    connection,
    install() {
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
