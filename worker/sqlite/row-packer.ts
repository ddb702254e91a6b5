import { DatabaseError } from '../../src/contract/errors.js';
import {
  TAG_ASCII,
  TAG_BLOB,
  TAG_FLOAT64,
  TAG_INT32,
  TAG_INT64,
  TAG_NULL,
  TAG_UTF8,
  type PackedRows,
} from '../../src/contract/values/packed-rows.js';
import { SQLITE_FLOAT, SQLITE_INTEGER, SQLITE_NULL, SQLITE_TEXT } from './c-api.js';
import type { RawStatement } from './raw-statement.js';

const FIRST_BUFFER_BYTES = 65_536;
const KEPT_BUFFER_BYTES = 4_194_304;
/** The most that a value takes, apart from the bytes of text or a blob. */
const FIXED_BYTES = 9;
/** Below this, a loop copies faster than `set`, which needs a view to be made first. */
const SHORT_BYTES = 128;

/** Copies rows out of SQLite in the packed form, through one buffer that it reuses. */
export class RowPacker {
  #bytes = new Uint8Array(FIRST_BUFFER_BYTES);
  #view = new DataView(this.#bytes.buffer);
  /** A large buffer serves the next large result too, unless it has been collected by then. */
  #spare: WeakRef<Uint8Array<ArrayBuffer>> | undefined;
  #length = 0;
  #count = 0;
  #maxBytes = Infinity;

  get length(): number {
    return this.#length;
  }

  get count(): number {
    return this.#count;
  }

  /** Starts a new result. */
  start(maxBytes: number): void {
    this.#length = this.#count = 0;
    this.#maxBytes = maxBytes;
  }

  /** Adds the row that the statement stands on. */
  addRow(statement: RawStatement, columnCount: number): void {
    const { wasm, pointer } = statement;
    const { c } = wasm;
    for (let column = 0; column < columnCount; column++) {
      const value = c.sqlite3_column_value(pointer, column);
      const type = c.sqlite3_value_type(value);
      this.#reserve(FIXED_BYTES);
      const at = this.#length;
      if (type === SQLITE_NULL) {
        this.#bytes[at] = TAG_NULL;
        this.#length = at + 1;
      } else if (type === SQLITE_INTEGER || type === SQLITE_FLOAT) {
        const number = c.sqlite3_value_double(value);
        if (type === SQLITE_INTEGER && (number | 0) === number) {
          this.#bytes[at] = TAG_INT32;
          this.#view.setInt32(at + 1, number, true);
          this.#length = at + 5;
        } else if (type === SQLITE_FLOAT || Number.isSafeInteger(number)) {
          this.#bytes[at] = TAG_FLOAT64;
          this.#view.setFloat64(at + 1, number, true);
          this.#length = at + 9;
        } else {
          this.#bytes[at] = TAG_INT64;
          this.#view.setBigInt64(at + 1, c.sqlite3_value_int64(value), true);
          this.#length = at + 9;
        }
      } else {
        const length = c.sqlite3_value_bytes(value);
        if (at + length > this.#maxBytes) throw this.#tooLarge(statement);
        const start = c.sqlite3_value_blob(value);
        this.#addBytes(wasm.heap(), start, length, type === SQLITE_TEXT);
      }
    }
    this.#count++;
    if (this.#length > this.#maxBytes) throw this.#tooLarge(statement);
  }

  finish(columns: string[]): PackedRows {
    const rows = this.lend(columns);
    return { ...rows, bytes: rows.bytes.slice() };
  }

  /** Like `finish` without the copy, so the bytes are valid only until the next `start`. */
  lend(columns: string[]): PackedRows {
    const bytes = this.#bytes.subarray(0, this.#length);
    if (this.#bytes.length > KEPT_BUFFER_BYTES) {
      this.#spare = new WeakRef(this.#bytes);
      this.#use(new Uint8Array(FIRST_BUFFER_BYTES));
    }
    return { columns, count: this.#count, bytes };
  }

  #addBytes(heap: Uint8Array, start: number, length: number, isText: boolean): void {
    this.#reserve(5 + length);
    const bytes = this.#bytes;
    const at = this.#length;
    let tag = isText ? TAG_UTF8 : TAG_BLOB;
    if (length < SHORT_BYTES) {
      let seen = 0;
      for (let i = 0; i < length; i++) seen |= bytes[at + 5 + i] = heap[start + i]!;
      if (isText && seen < 0x80) tag = TAG_ASCII;
    } else {
      bytes.set(heap.subarray(start, start + length), at + 5);
    }
    bytes[at] = tag;
    this.#view.setUint32(at + 1, length, true);
    this.#length = at + 5 + length;
  }

  #reserve(more: number): void {
    const needed = this.#length + more;
    if (needed <= this.#bytes.length) return;
    const spare = this.#spare?.deref();
    const larger =
      spare && spare.length >= needed
        ? spare
        : new Uint8Array(Math.max(needed, this.#bytes.length * 2));
    larger.set(this.#bytes.subarray(0, this.#length));
    this.#use(larger);
  }

  #use(bytes: Uint8Array<ArrayBuffer>): void {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }

  #tooLarge({ sql }: RawStatement): DatabaseError {
    this.#use(new Uint8Array(FIRST_BUFFER_BYTES));
    return new DatabaseError(
      'RESULT_TOO_LARGE',
      `The result is larger than ${this.#maxBytes} bytes. Read it with db.iterate, add a LIMIT, ` +
        'or raise maxResultBytes.',
      { sql },
    );
  }
}
