import { SQLITE_OK, type Pointer } from './c-api.js';
import { NativeFile, X_WRITE } from './native-file.js';
import { serveFile, type VfsFile } from './served-file.js';
import type { Wasm } from './wasm.js';

/** Their places in `sqlite3_vfs`. */
const [FILE_SIZE, X_OPEN] = [4, 24];
/** READWRITE, CREATE, DELETEONCLOSE and TEMP_JOURNAL. A pool removes one that a crash has left. */
const OPEN_SCRATCH = 0x2 | 0x4 | 0x8 | 0x1000;

export interface VfsHooks {
  /** Stands in for each of SQLite's temporary files. */
  newTempFile(): VfsFile;
  /** A commit, a checkpoint and a rollback can write for a long time, and tell of no progress. */
  onWrite(): void;
}

/** Opens the one scratch file of a VFS, which goes when it is closed. Undefined if that fails. */
export type OpenScratch = (path: string) => NativeFile | undefined;

/** Hooks into a registered VFS, before any file is open in it. */
export function wrapVfs(wasm: Wasm, name: string, hooks: VfsHooks): OpenScratch {
  const vfs = wasm.module.capi.sqlite3_vfs_find(name);
  const open = wasm.functionAt(vfs + X_OPEN);
  let areWritesWatched = false;

  const wrappedOpen = wasm.installCallback('i(pppip)', (_, path, handle, flags, result) => {
    if (path === 0) {
      serveFile(wasm, handle, hooks.newTempFile());
      if (result) wasm.writeWord(result, flags);
      return SQLITE_OK;
    }
    const code = open(vfs, path, handle, flags, result);
    if (code === SQLITE_OK && !areWritesWatched) {
      areWritesWatched = true;
      watchWrites(wasm, wasm.readWord(handle), hooks.onWrite);
    }
    return code;
  });
  wasm.writeWord(vfs + X_OPEN, wrappedOpen);

  const scratch = wasm.allocate(wasm.readWord(vfs + FILE_SIZE));
  return (path) =>
    open(vfs, wasm.constant(path), scratch, OPEN_SCRATCH, 0) === SQLITE_OK
      ? new NativeFile(wasm, scratch)
      : undefined;
}

/** All the files of a VFS share their methods. */
function watchWrites(wasm: Wasm, methods: Pointer, onWrite: () => void): void {
  const write = wasm.functionAt(methods + X_WRITE);
  const watched = wasm.installCallback('i(ppij)', (handle, source, length, offset) => {
    onWrite();
    return write(handle, source, length, offset);
  });
  wasm.writeWord(methods + X_WRITE, watched);
}
