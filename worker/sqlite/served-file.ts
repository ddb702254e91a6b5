// Lets SQLite read and write a file that JavaScript keeps.

import { DatabaseError } from '../../src/contract/errors.js';
import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Wasm } from './wasm.js';

const [SQLITE_IOERR, SQLITE_CORRUPT, SQLITE_NOTFOUND, SQLITE_FULL] = [10, 11, 12, 13];
const SQLITE_IOERR_SHORT_READ = 522;
const POWERSAFE_OVERWRITE = 0x1000;

/** The bytes that it is handed are views of SQLite's memory. */
export interface VfsFile {
  readonly size: number;
  /** Tells SQLite that a write which a power cut tears spoils no other bytes, so it pads no commit. */
  readonly isPowersafe?: boolean;
  /** Fills all of `target`, with zeros past the end. */
  read(target: Uint8Array, offset: number): void;
  write(source: Uint8Array, offset: number): void;
  truncate(size: number): void;
  /** Takes the room for this size, where `truncate` would also fill it. All of it must then be written. */
  reserve?(size: number): void;
  /** Returns once what was written would outlast a power cut. */
  sync?(): void;
  close?(): void;
}

export type ClosableFile = VfsFile & Required<Pick<VfsFile, 'sync' | 'close'>>;

/** A `VfsFile` throws it to fail the statement, where anything else would end the worker. */
export class IoFailure extends Error {}

/** These bytes of a file are not those that were written. */
export class DamagedBytes extends IoFailure {
  constructor(
    readonly start: number,
    readonly end: number,
  ) {
    const cause = new DatabaseError('SQLITE_CORRUPT', 'database disk image is malformed');
    super(cause.message, { cause });
  }
}

const opened = new Map<Pointer, { file: VfsFile; maxBytes: number }>();
let methods: Pointer | undefined;

/** Makes `handle`, which SQLite passed to a VFS's `xOpen`, lead to `file`. */
export function serveFile(wasm: Wasm, handle: Pointer, file: VfsFile, maxBytes = Infinity): void {
  opened.set(handle, { file, maxBytes });
  // An sqlite3_file is just its methods.
  wasm.writeWord(handle, (methods ??= installMethods(wasm)));
}

function installMethods(wasm: Wasm): Pointer {
  const { capi, vfs: registry } = wasm.module;
  // Each method is a function of its own: one that is used twice gets only its first signature.
  const io = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const ioMethods = {
    xRead(handle: Pointer, target: Pointer, length: number, offset: bigint): number {
      const { file } = opened.get(handle)!;
      const bytes = wasm.heap().subarray(target, target + length);
      const isShort = Number(offset) + length > file.size;
      const code = resultOf(() => file.read(bytes, Number(offset)));
      return code === SQLITE_OK && isShort ? SQLITE_IOERR_SHORT_READ : code;
    },
    xWrite(handle: Pointer, source: Pointer, length: number, offset: bigint): number {
      const { file, maxBytes } = opened.get(handle)!;
      if (Number(offset) + length > maxBytes) return SQLITE_FULL;
      const bytes = wasm.heap().subarray(source, source + length);
      return resultOf(() => file.write(bytes, Number(offset)));
    },
    xTruncate: (handle: Pointer, size: bigint) =>
      resultOf(() => opened.get(handle)!.file.truncate(Number(size))),
    xFileSize(handle: Pointer, result: Pointer): number {
      wasm.module.wasm.poke64(result, BigInt(opened.get(handle)!.file.size));
      return SQLITE_OK;
    },
    xCheckReservedLock(_: Pointer, result: Pointer): number {
      wasm.writeWord(result, 0);
      return SQLITE_OK;
    },
    xFileControl: () => SQLITE_NOTFOUND,
    xSectorSize: () => 512,
    xDeviceCharacteristics: (handle: Pointer) =>
      opened.get(handle)?.file.isPowersafe ? POWERSAFE_OVERWRITE : 0,
    xClose(handle: Pointer): number {
      opened.get(handle)?.file.close?.();
      opened.delete(handle);
      return SQLITE_OK;
    },
    xSync: (handle: Pointer) => resultOf(() => opened.get(handle)!.file.sync?.()),
    xLock: () => SQLITE_OK,
    xUnlock: () => SQLITE_OK,
  };
  registry.installVfs({ io: { struct: io, methods: ioMethods } } as never);
  return io.pointer;
}

/** SQLite's code for how `work` went. */
export function resultOf(work: () => void): number {
  try {
    work();
    return SQLITE_OK;
  } catch (error) {
    if (error instanceof DamagedBytes) return SQLITE_CORRUPT;
    if (error instanceof IoFailure) return SQLITE_IOERR;
    throw error;
  }
}
