import { Connection } from '../sqlite/connection.js';
import { mountFile, type Mounted } from '../sqlite/mounted-file.js';
import type { Wasm } from '../sqlite/wasm.js';
import { BlockFile } from './block-file.js';
import type { FileSet } from './file-set.js';
import { fill, type Sealing } from './sealing.js';
import type { Staged } from './storage.js';

/** A database in memory has no other file. */
export function filesOf(file: BlockFile): FileSet {
  return { open: () => file, has: () => false, remove() {} };
}

/** Stages a database in the worker's memory. `install` takes over the file and its mount. */
export async function stageInMemory(
  wasm: Wasm,
  sealing: Sealing,
  chunks: AsyncIterable<Uint8Array> | undefined,
  maxBytes: number,
  install: (file: BlockFile, mounted: Mounted) => void | Promise<void>,
): Promise<Staged> {
  const file = new BlockFile([], 0);
  const files = await fill(filesOf(file), sealing, chunks);
  const mounted = mountFile(wasm, files.open('database'), maxBytes);
  const connection = new Connection(wasm, mounted.path, mounted.vfs);
  return {
    connection,
    install() {
      connection.close();
      return install(file, mounted);
    },
    discard() {
      connection.close();
      mounted.unmount();
    },
  };
}
