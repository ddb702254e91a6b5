import { SQLITE_OK, type Pointer } from './c-api.js';
import { X_WRITE } from './native-file.js';
import { BOUNCE_BYTES, NativeVfsFile } from './native-vfs-file.js';
import { IoFailure, serveFile, type ClosableFile, type VfsFile } from './served-file.js';
import type { Wasm } from './wasm.js';

/** Their places in `sqlite3_vfs`. */
const [FILE_SIZE, X_OPEN] = [4, 24];
const OPEN_READ_WRITE_CREATE = 0x6;
/** Scratch is DELETEONCLOSE and TEMP_JOURNAL. A pool removes one that a crash has left. */
const OPEN_AS = { database: 0x100, journal: 0x800, wal: 0x80000, scratch: 0x8 | 0x1000 };
/** Two databases with their WALs, the scratch file, and a look at one of them. */
const MAX_OPEN_FILES = 8;

export interface VfsHooks {
  /** Stands in for each of SQLite's temporary files. */
  newTempFile(): VfsFile;
  /** A commit, a checkpoint and a rollback can write for a long time, and tell of no progress. */
  onWrite(): void;
}

/** Opens a file of the VFS for JavaScript, and makes it if there is none. Throws an `IoFailure`. */
export type OpenNative = (path: string, kind: keyof typeof OPEN_AS) => ClosableFile;

/** Hooks into a registered VFS, before any file is open in it. */
export function wrapVfs(wasm: Wasm, name: string, hooks: VfsHooks): OpenNative {
  const vfs = wasm.module.capi.sqlite3_vfs_find(name);
  const open = wasm.functionAt(vfs + X_OPEN);
  let areWritesWatched = false;

  const openWatched = (path: Pointer, handle: Pointer, flags: number, result: Pointer): number => {
    const code = open(vfs, path, handle, flags, result);
    if (code === SQLITE_OK && !areWritesWatched) {
      areWritesWatched = true;
      watchWrites(wasm, wasm.readWord(handle), hooks.onWrite);
    }
    return code;
  };
  const wrappedOpen = wasm.installCallback('i(pppip)', (_, path, handle, flags, result) => {
    if (path !== 0) return openWatched(path, handle, flags, result);
    serveFile(wasm, handle, hooks.newTempFile());
    if (result) wasm.writeWord(result, flags);
    return SQLITE_OK;
  });
  wasm.writeWord(vfs + X_OPEN, wrappedOpen);

  // Made now, since the scratch file is opened in the middle of a write.
  const bounce = wasm.allocate(BOUNCE_BYTES);
  const handles = Array.from({ length: MAX_OPEN_FILES }, () =>
    wasm.allocate(wasm.readWord(vfs + FILE_SIZE)),
  );
  return (path, kind) => {
    const handle = handles.at(-1);
    const flags = OPEN_READ_WRITE_CREATE | OPEN_AS[kind];
    if (!handle || openWatched(wasm.constant(path), handle, flags, bounce) !== SQLITE_OK)
      throw new IoFailure();
    handles.pop();
    return new NativeVfsFile(wasm, handle, bounce, () => void handles.push(handle));
  };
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
