import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Wasm } from './wasm.js';

const [SQLITE_NOTFOUND, SQLITE_FULL, SQLITE_CANTOPEN, SQLITE_IOERR_SHORT_READ] = [12, 13, 14, 522];
const OPEN_MAIN_DB = 0x100;
const MAX_PATH_BYTES = 64;

export interface VfsFile {
  readonly size: number;
  /** Fills all of `target`, with zeros past the end. */
  read(target: Uint8Array, offset: number): void;
  write(source: Uint8Array, offset: number): void;
  truncate(size: number): void;
}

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
  const opened = new Map<Pointer, Mount>();
  const { capi, vfs: registry } = wasm.module;
  const poke = (at: Pointer, value: number): number => {
    wasm.module.wasm.poke32(at, value);
    return SQLITE_OK;
  };

  // Each method is a function of its own: one that is used twice gets only its first signature.
  const io = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const ioMethods = {
    xRead(handle: Pointer, target: Pointer, length: number, offset: bigint): number {
      const { file } = opened.get(handle)!;
      file.read(wasm.heap().subarray(target, target + length), Number(offset));
      return Number(offset) + length > file.size ? SQLITE_IOERR_SHORT_READ : SQLITE_OK;
    },
    xWrite(handle: Pointer, source: Pointer, length: number, offset: bigint): number {
      const { file, maxBytes } = opened.get(handle)!;
      if (Number(offset) + length > maxBytes) return SQLITE_FULL;
      file.write(wasm.heap().subarray(source, source + length), Number(offset));
      return SQLITE_OK;
    },
    xTruncate(handle: Pointer, size: bigint): number {
      opened.get(handle)!.file.truncate(Number(size));
      return SQLITE_OK;
    },
    xFileSize(handle: Pointer, result: Pointer): number {
      wasm.module.wasm.poke64(result, BigInt(opened.get(handle)!.file.size));
      return SQLITE_OK;
    },
    xCheckReservedLock: (_: Pointer, result: Pointer) => poke(result, 0),
    xFileControl: () => SQLITE_NOTFOUND,
    xSectorSize: () => 512,
    xDeviceCharacteristics: () => 0,
    xClose(handle: Pointer): number {
      opened.delete(handle);
      return SQLITE_OK;
    },
    xSync: () => SQLITE_OK,
    xLock: () => SQLITE_OK,
    xUnlock: () => SQLITE_OK,
  };

  // Time and randomness come from the default VFS.
  const base = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(null as never));
  const { $xRandomness, $xSleep, $xCurrentTime, $xCurrentTimeInt64 } = base as never;
  const vfs = Object.assign(
    new capi.sqlite3_vfs(),
    { $iVersion: 2, $szOsFile: 4, $mxPathname: MAX_PATH_BYTES, $zName: wasm.constant(VFS_NAME) },
    { $xRandomness, $xSleep, $xCurrentTime, $xCurrentTimeInt64 },
  );
  const vfsMethods = {
    xOpen(_: Pointer, name: Pointer, handle: Pointer, flags: number, result: Pointer): number {
      const isDatabase = (flags & OPEN_MAIN_DB) !== 0;
      poke(handle, isDatabase ? io.pointer : 0); // An sqlite3_file is just its methods.
      if (isDatabase) opened.set(handle, mounts.get(wasm.readString(name)!)!);
      if (result) poke(result, flags);
      return isDatabase ? SQLITE_OK : SQLITE_CANTOPEN;
    },
    xFullPathname(_: Pointer, path: Pointer, _room: number, result: Pointer): number {
      const heap = wasm.heap();
      heap.copyWithin(result, path, heap.indexOf(0, path) + 1);
      return SQLITE_OK;
    },
    xAccess: (_: Pointer, _name: Pointer, _flags: number, result: Pointer) => poke(result, 0),
    xDelete: () => SQLITE_OK,
    xGetLastError: () => SQLITE_OK,
  };

  registry.installVfs({
    io: { struct: io, methods: ioMethods },
    vfs: { struct: vfs, methods: vfsMethods },
  } as never);
}
