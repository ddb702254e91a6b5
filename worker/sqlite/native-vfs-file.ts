import type { Pointer } from './c-api.js';
import { NativeFile } from './native-file.js';
import { IoFailure, type ClosableFile } from './served-file.js';
import type { Wasm } from './wasm.js';

export const BOUNCE_BYTES = 262_144;

/** What the bounce buffer still holds of a file. */
let held: { file: NativeVfsFile; start: number; end: number } | undefined;

/** A file that another VFS has opened, as one that JavaScript can read and write. */
export class NativeVfsFile implements ClosableFile {
  size: number;
  readonly #file: NativeFile;
  #lastEnd = -1;
  #readsInOrder = 0;

  constructor(
    private readonly wasm: Wasm,
    handle: Pointer,
    /** `BOUNCE_BYTES` of SQLite's memory. To allocate any now could empty a view that a caller holds. */
    private readonly bounce: Pointer,
    private readonly onClose: () => void,
  ) {
    this.#file = new NativeFile(wasm, handle);
    held = undefined;
    this.size = this.#file.size(bounce);
  }

  read(target: Uint8Array, offset: number): void {
    const stored = Math.max(Math.min(target.length, this.size - offset), 0);
    this.#readsInOrder = offset === this.#lastEnd ? this.#readsInOrder + 1 : 0;
    this.#lastEnd = offset + target.length;
    for (let at = 0; at < stored; at += BOUNCE_BYTES)
      target.set(this.#view(offset + at, Math.min(stored - at, BOUNCE_BYTES)), at);
    target.fill(0, stored);
  }

  write(source: Uint8Array, offset: number): void {
    for (let at = 0; at < source.length; at += BOUNCE_BYTES) {
      const part = this.#bounced(source.length - at);
      part.set(source.subarray(at, at + part.length));
      this.#check(this.#file.write(part, offset + at));
      this.size = Math.max(this.size, offset + at + part.length);
    }
  }

  truncate(size: number): void {
    held = undefined;
    this.#check(this.#file.truncate(size));
    this.size = size;
  }

  sync(): void {
    this.#check(this.#file.sync());
  }

  close(): void {
    this.#file.close();
    this.onClose();
  }

  /** A call costs more than its bytes, so a scan reads ahead, and the further the longer it lasts. */
  #view(offset: number, length: number): Uint8Array {
    if (held?.file !== this || offset < held.start || offset + length > held.end) {
      const part = this.#bounced(Math.min(length * (1 + this.#readsInOrder), this.size - offset));
      this.#check(this.#file.read(part, offset));
      held = { file: this, start: offset, end: offset + part.length };
    }
    const start = this.bounce + offset - held.start;
    return this.wasm.heap().subarray(start, start + length);
  }

  #bounced(length: number): Uint8Array {
    held = undefined;
    return this.wasm.heap().subarray(this.bounce, this.bounce + Math.min(length, BOUNCE_BYTES));
  }

  #check(hasWorked: boolean): void {
    if (!hasWorked) throw new IoFailure();
  }
}
