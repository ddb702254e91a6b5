import type { Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import { DatabaseError } from '../../src/contract/errors.js';
import { decodeText, encodeText } from '../../src/contract/values/utf8.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import {
  SQLITE_FLOAT,
  SQLITE_INTEGER,
  SQLITE_NULL,
  SQLITE_TEXT,
  type CApi,
  type Pointer,
} from './c-api.js';

const SCRATCH_BYTES = 65_536;
const LONG_TEXT = 100;
const SURROGATE = /[\ud800-\udfff]/;

let encoder: TextEncoder | undefined;

type CFunction = (...args: (number | bigint)[]) => number;

/** SQLite's exports and its memory. Pointers never leave this folder, except to a VFS. */
export class Wasm {
  readonly c: CApi;
  /** Room for two results that a C function returns through pointers. */
  readonly out: Pointer;
  readonly #scratch: Pointer;
  readonly #constants = new Map<string, Pointer>();
  #heap: Uint8Array = new Uint8Array();
  #words: Uint32Array = new Uint32Array();

  constructor(readonly module: Sqlite3Static) {
    this.c = module.wasm.exports as unknown as CApi;
    this.out = this.allocate(8);
    this.#scratch = this.allocate(SCRATCH_BYTES);
  }

  /** Valid until the next call into SQLite: growing the memory empties every earlier view. */
  heap(): Uint8Array {
    if (this.#heap.length === 0) this.#heap = this.module.wasm.heap8u();
    return this.#heap;
  }

  readWord(at: Pointer): number {
    return this.#allWords()[at >>> 2]!;
  }

  writeWord(at: Pointer, value: number): void {
    this.#allWords()[at >>> 2] = value;
  }

  /** The C function whose address is stored at `at`. */
  functionAt(at: Pointer): CFunction {
    return this.module.wasm.functionEntry(this.readWord(at)) as CFunction;
  }

  /** Reads a NUL-terminated string. */
  readString(at: Pointer): string | undefined {
    if (at === 0) return undefined;
    const heap = this.heap();
    return decodeText(heap.subarray(at, heap.indexOf(0, at)));
  }

  /** Reads an `sqlite3_value`. */
  readValue(value: Pointer): SqlValue {
    const { c } = this;
    const type = c.sqlite3_value_type(value);
    if (type === SQLITE_NULL) return null;
    if (type === SQLITE_FLOAT || type === SQLITE_INTEGER) {
      const number = c.sqlite3_value_double(value);
      return type === SQLITE_FLOAT || Number.isSafeInteger(number)
        ? number
        : c.sqlite3_value_int64(value);
    }
    const bytes = this.viewValue(value);
    return type === SQLITE_TEXT ? decodeText(bytes) : bytes.slice();
  }

  /** The bytes of an `sqlite3_value`, valid until the next call into SQLite. */
  viewValue(value: Pointer): Uint8Array {
    const start = this.c.sqlite3_value_blob(value);
    const end = start + this.c.sqlite3_value_bytes(value);
    return this.heap().subarray(start, end);
  }

  allocate(size: number): Pointer {
    const memory = size < 2 ** 31 ? this.c.sqlite3_malloc(size) : 0;
    if (memory === 0) throw new DatabaseError('SQLITE_NOMEM', 'SQLite is out of memory.');
    return memory;
  }

  /** Memory for the length of one call. Hand it to `giveBack` before borrowing again. */
  borrow(size: number): Pointer {
    return size <= SCRATCH_BYTES ? this.#scratch : this.allocate(size);
  }

  giveBack(memory: Pointer): void {
    if (memory !== this.#scratch) this.c.sqlite3_free(memory);
  }

  /** Copies text into `room` bytes, at least its `maxEncodedLength`, and gives how many it took. */
  writeText(text: string, start: Pointer, room: number): number {
    // The engine's own encoder costs more to call, and would replace half a surrogate pair.
    if (text.length < LONG_TEXT || SURROGATE.test(text))
      return encodeText(text, this.heap(), start) - start;
    return (encoder ??= new TextEncoder()).encodeInto(
      text,
      this.heap().subarray(start, start + room),
    ).written;
  }

  /** Copies a string in, NUL-terminated. The caller frees it. */
  allocateString(text: string): Pointer {
    const start = this.allocate(maxEncodedLength(text) + 1);
    const heap = this.heap();
    heap[encodeText(text, heap, start)] = 0;
    return start;
  }

  /** A string that lives as long as SQLite does. */
  constant(text: string): Pointer {
    let pointer = this.#constants.get(text);
    if (!pointer) this.#constants.set(text, (pointer = this.allocateString(text)));
    return pointer;
  }

  /** Makes a function callable from C. The signature is like `i(pp)`: an int, of two pointers. */
  installCallback(signature: string, callback: (...args: number[]) => number | void): Pointer {
    return this.module.wasm.installFunction(signature, callback);
  }

  uninstallCallback(callback: Pointer): void {
    this.module.wasm.uninstallFunction(callback);
  }

  codeName(code: number): `SQLITE_${string}` {
    const nameOf = this.module.capi.sqlite3_js_rc_str as (code: number) => string | undefined;
    return (nameOf(code) ?? nameOf(code & 0xff) ?? 'SQLITE_ERROR') as `SQLITE_${string}`;
  }

  #allWords(): Uint32Array {
    if (this.#words.length === 0) this.#words = new Uint32Array(this.heap().buffer);
    return this.#words;
  }
}

/** The most bytes that `text` can take. Only long text is worth a closer look. */
export function maxEncodedLength(text: string): number {
  if (text.length < SCRATCH_BYTES) return text.length * 3;
  let length = text.length;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) >= 0x80) length += 2;
  return length;
}
