import { Connection } from '../sqlite/connection.js';
import type { Mounted } from '../sqlite/mounted-file.js';
import type { Wasm } from '../sqlite/wasm.js';
import { NO_SEALING } from './sealing.js';
import { stageInMemory } from './staged-in-memory.js';
import type { MainStorage } from './storage.js';

const MAX_BYTES = 2 ** 31;

export function openMemoryStorage(wasm: Wasm): MainStorage {
  const connection = new Connection(wasm, ':memory:');
  let imported: Mounted | undefined;
  return {
    kind: 'memory',
    isShared: false,
    connection,
    isEncrypted: true,
    maxImportBytes: 512 * 2 ** 20,
    setDurability() {},
    stage: (chunks) =>
      stageInMemory(wasm, NO_SEALING, chunks, MAX_BYTES, (_, mounted) => {
        connection.reopen(mounted.path, mounted.vfs);
        connection.runOnce('PRAGMA journal_mode = MEMORY');
        imported?.unmount();
        imported = mounted;
      }),
    close() {
      connection.close();
      imported?.unmount();
    },
  };
}
