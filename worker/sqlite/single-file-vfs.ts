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

/** Registers a VFS that holds one database and nothing else, so journals must stay in memory. */
export function installSingleFileVfs(
  wasm: Wasm,
  name: string,
  file: VfsFile,
  maxBytes: number,
): void {
  const { capi, vfs: registry } = wasm.module;
  const poke = (at: Pointer, value: number): number => {
    wasm.module.wasm.poke32(at, value);
    return SQLITE_OK;
  };

  // Each method is a function of its own: one that is used twice gets only its first signature.
  const io = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const ioMethods = {
    xRead(_: Pointer, target: Pointer, length: number, offset: bigint): number {
      file.read(wasm.heap().subarray(target, target + length), Number(offset));
      return Number(offset) + length > file.size ? SQLITE_IOERR_SHORT_READ : SQLITE_OK;
    },
    xWrite(_: Pointer, source: Pointer, length: number, offset: bigint): number {
      if (Number(offset) + length > maxBytes) return SQLITE_FULL;
      file.write(wasm.heap().subarray(source, source + length), Number(offset));
      return SQLITE_OK;
    },
    xTruncate(_: Pointer, size: bigint): number {
      file.truncate(Number(size));
      return SQLITE_OK;
    },
    xFileSize(_: Pointer, result: Pointer): number {
      wasm.module.wasm.poke64(result, BigInt(file.size));
      return SQLITE_OK;
    },
    xCheckReservedLock: (_: Pointer, result: Pointer) => poke(result, 0),
    xFileControl: () => SQLITE_NOTFOUND,
    xSectorSize: () => 512,
    xDeviceCharacteristics: () => 0,
    xClose: () => SQLITE_OK,
    xSync: () => SQLITE_OK,
    xLock: () => SQLITE_OK,
    xUnlock: () => SQLITE_OK,
  };

  // Time and randomness come from the default VFS.
  const base = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(null as never));
  const { $xRandomness, $xSleep, $xCurrentTime, $xCurrentTimeInt64 } = base as never;
  const vfs = Object.assign(
    new capi.sqlite3_vfs(),
    { $iVersion: 2, $szOsFile: 4, $mxPathname: MAX_PATH_BYTES, $zName: wasm.constant(name) },
    { $xRandomness, $xSleep, $xCurrentTime, $xCurrentTimeInt64 },
  );
  const vfsMethods = {
    xOpen(_: Pointer, _name: Pointer, handle: Pointer, flags: number, result: Pointer): number {
      const isDatabase = (flags & OPEN_MAIN_DB) !== 0;
      poke(handle, isDatabase ? io.pointer : 0); // An sqlite3_file is just its methods.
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
