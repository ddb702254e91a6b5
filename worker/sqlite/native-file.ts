import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Wasm } from './wasm.js';

/** Their places in `sqlite3_io_methods`. */
export const [X_CLOSE, X_READ, X_WRITE, X_TRUNCATE, X_SYNC, X_FILE_SIZE] = [4, 8, 12, 16, 20, 24];
const SYNC_NORMAL = 2;

/** A file that some VFS has opened. Bytes must be views of SQLite's memory. Each call says if it worked. */
export class NativeFile {
  constructor(
    private readonly wasm: Wasm,
    private readonly handle: Pointer,
  ) {}

  /** `room` is eight bytes that it may write to. */
  size(room: Pointer): number {
    this.#call(X_FILE_SIZE, room);
    return this.wasm.readWord(room) + this.wasm.readWord(room + 4) * 2 ** 32;
  }

  read(target: Uint8Array, offset: number): boolean {
    return this.#call(X_READ, target.byteOffset, target.length, BigInt(offset));
  }

  write(source: Uint8Array, offset: number): boolean {
    return this.#call(X_WRITE, source.byteOffset, source.length, BigInt(offset));
  }

  truncate(size: number): boolean {
    return this.#call(X_TRUNCATE, BigInt(size));
  }

  sync(): boolean {
    return this.#call(X_SYNC, SYNC_NORMAL);
  }

  close(): boolean {
    return this.#call(X_CLOSE);
  }

  #call(place: number, ...args: (number | bigint)[]): boolean {
    const { wasm, handle } = this;
    return wasm.functionAt(wasm.readWord(handle) + place)(handle, ...args) === SQLITE_OK;
  }
}
