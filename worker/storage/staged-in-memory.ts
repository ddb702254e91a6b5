import { Connection } from '../sqlite/connection.js';
import { mountFile, type Mounted } from '../sqlite/mounted-file.js';
import type { Wasm } from '../sqlite/wasm.js';
import { BlockFile } from './block-file.js';
import type { Staged } from './storage.js';

/** Stages a database in the worker's memory. `install` takes over the file and its mount. */
export async function stageInMemory(
  wasm: Wasm,
  chunks: AsyncIterable<Uint8Array> | undefined,
  maxBytes: number,
  install: (file: BlockFile, mounted: Mounted) => void | Promise<void>,
): Promise<Staged> {
  const file = new BlockFile([], 0);
  for await (const chunk of chunks ?? []) file.write(chunk, file.size);
  const mounted = mountFile(wasm, file, maxBytes);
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
