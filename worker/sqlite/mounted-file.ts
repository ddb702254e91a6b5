import { SQLITE_OK, type Pointer } from './c-api.js';
import { registerVfs } from './register-vfs.js';
import { serveFile, type VfsFile } from './served-file.js';
import type { Wasm } from './wasm.js';

const SQLITE_CANTOPEN = 14;
const OPEN_MAIN_DB = 0x100;

/** What opens a mounted file. */
export interface Mounted {
  path: string;
  vfs: string;
  /** Lets go of it. No connection may have it open. */
  unmount(): void;
}

interface Mount {
  file: VfsFile;
  maxBytes: number;
}

const VFS_NAME = 'live-mounted';
const mounts = new Map<string, Mount>();
let mountCount = 0;

/** Lets SQLite open `file` as a database. There can be no other files, so journals must stay in memory. */
export function mountFile(wasm: Wasm, file: VfsFile, maxBytes: number): Mounted {
  if (mountCount === 0) installVfs(wasm);
  const path = `${++mountCount}.db`;
  mounts.set(path, { file, maxBytes });
  return { path, vfs: VFS_NAME, unmount: () => void mounts.delete(path) };
}

function installVfs(wasm: Wasm): void {
  registerVfs(wasm, VFS_NAME, {
    xOpen(_: Pointer, name: Pointer, handle: Pointer, flags: number, result: Pointer): number {
      if ((flags & OPEN_MAIN_DB) === 0) {
        wasm.writeWord(handle, 0);
        return SQLITE_CANTOPEN;
      }
      const { file, maxBytes } = mounts.get(wasm.readString(name)!)!;
      serveFile(wasm, handle, file, maxBytes);
      if (result) wasm.writeWord(result, flags);
      return SQLITE_OK;
    },
    xAccess(_: Pointer, _name: Pointer, _flags: number, result: Pointer): number {
      wasm.writeWord(result, 0);
      return SQLITE_OK;
    },
    xDelete: () => SQLITE_OK,
  });
}
