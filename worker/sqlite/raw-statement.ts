import { DatabaseError } from '../../src/contract/errors.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import { SQLITE_DONE, SQLITE_OK, SQLITE_ROW, SQLITE_TRANSIENT, type Pointer } from './c-api.js';
import type { Handle } from './handle.js';
import { copyValue, type StoredValue } from './stored-value.js';
import { maxEncodedLength, type Wasm } from './wasm.js';

const STMTSTATUS_REPREPARE = 5;
const LARGE_VALUE_LENGTH = 256;

/** A prepared statement. */
export class RawStatement {
  readonly wasm: Wasm;
  #bound: readonly unknown[] | undefined;
  #holdsLargeValue = false;

  constructor(
    private readonly connection: Handle,
    readonly pointer: Pointer,
    readonly sql: string,
  ) {
    this.wasm = connection.wasm;
  }

  get isReadOnly(): boolean {
    return this.wasm.c.sqlite3_stmt_readonly(this.pointer) !== 0;
  }

  /** How often SQLite has planned it again, as it may for new parameters. */
  get replans(): number {
    return this.wasm.c.sqlite3_stmt_status(this.pointer, STMTSTATUS_REPREPARE, 0);
  }

  columnNames(): string[] {
    const { wasm, pointer } = this;
    return Array.from({ length: wasm.c.sqlite3_column_count(pointer) }, (_, column) =>
      wasm.readString(wasm.c.sqlite3_column_name(pointer, column))!,
    );
  }

  /** With their prefixes. A plain `?` has no name. */
  parameterNames(): (string | undefined)[] {
    const { wasm, pointer } = this;
    return Array.from({ length: wasm.c.sqlite3_bind_parameter_count(pointer) }, (_, index) =>
      wasm.readString(wasm.c.sqlite3_bind_parameter_name(pointer, index + 1)),
    );
  }

  /** Another statement can be bound as the argument of the `bytecode` table. */
  bind(values: readonly (SqlValue | RawStatement)[]): void {
    // A live query binds the same array each time. Binding a LIMIT again would have it planned again.
    if (values === this.#bound) return;
    this.#bound = undefined;
    for (let i = 0; i < values.length; i++) {
      if (this.#bindOne(i + 1, values[i] ?? null) !== SQLITE_OK) {
        throw this.connection.lastError(this.sql);
      }
    }
    this.#bound = values;
  }

  /** Binds parameters after those that `bind` has bound, and leaves those as they are. */
  bindMore(position: number, values: readonly SqlValue[]): void {
    for (let i = 0; i < values.length; i++) {
      if (this.#bindOne(position + i + 1, values[i] ?? null) !== SQLITE_OK) {
        throw this.connection.lastError(this.sql);
      }
    }
  }

  /** After `bind`: makes a parameter a real, even if it is whole. */
  bindReal(index: number, value: number): void {
    this.wasm.c.sqlite3_bind_double(this.pointer, index, value);
  }

  /** After `bind`: makes a parameter text of these bytes, which need not be valid. */
  bindTextBytes(index: number, bytes: Uint8Array): void {
    const { wasm } = this;
    const start = wasm.borrow(bytes.length);
    wasm.heap().set(bytes, start);
    const code = wasm.c.sqlite3_bind_text(
      this.pointer,
      index,
      start,
      bytes.length,
      SQLITE_TRANSIENT,
    );
    wasm.giveBack(start);
    if (code !== SQLITE_OK) throw this.connection.lastError(this.sql);
  }

  /** Moves to the next row, and returns false when there is none. */
  step(): boolean {
    const code = this.wasm.c.sqlite3_step(this.pointer);
    const { failure } = this.connection;
    if (failure) {
      this.connection.failure = undefined;
      throw new DatabaseError(failure.code, failure.message, { sql: this.sql });
    }
    if (code === SQLITE_ROW) return true;
    if (code === SQLITE_DONE) return false;
    throw this.connection.lastError(this.sql);
  }

  /** The storage class of a value in the current row. */
  typeAt(column: number): number {
    return this.wasm.c.sqlite3_value_type(this.#value(column));
  }

  valueAt(column: number): SqlValue {
    return this.wasm.readValue(this.#value(column));
  }

  storedAt(column: number): StoredValue {
    return copyValue(this.wasm, this.#value(column));
  }

  /** Valid until the next call into SQLite. */
  bytesAt(column: number): Uint8Array {
    return this.wasm.viewValue(this.#value(column));
  }

  /** Ends a run. */
  reset(): void {
    this.wasm.c.sqlite3_reset(this.pointer);
  }

  /** A plan that depended on them expires, and can no longer be inspected. */
  freeLargeValues(): void {
    if (!this.#holdsLargeValue) return;
    this.#holdsLargeValue = false;
    this.#bound = undefined;
    this.wasm.c.sqlite3_clear_bindings(this.pointer);
  }

  /** Runs to the end, and returns each row as an array. */
  all(params: readonly (SqlValue | RawStatement)[]): SqlValue[][] {
    const { wasm, pointer } = this;
    const rows: SqlValue[][] = [];
    try {
      this.bind(params);
      while (this.step()) {
        rows.push(
          Array.from({ length: wasm.c.sqlite3_column_count(pointer) }, (_, column) =>
            this.valueAt(column),
          ),
        );
      }
      return rows;
    } finally {
      this.reset();
      this.freeLargeValues();
    }
  }

  finalize(): void {
    this.wasm.c.sqlite3_finalize(this.pointer);
  }

  #value(column: number): Pointer {
    return this.wasm.c.sqlite3_column_value(this.pointer, column);
  }

  #bindOne(index: number, value: SqlValue | RawStatement): number {
    const { wasm, pointer } = this;
    const { c } = wasm;
    if (typeof value === 'number') {
      if ((value | 0) === value) return c.sqlite3_bind_int(pointer, index, value);
      return Number.isSafeInteger(value)
        ? c.sqlite3_bind_int64(pointer, index, BigInt(value))
        : c.sqlite3_bind_double(pointer, index, value);
    }
    if (typeof value === 'string') {
      this.#holdsLargeValue ||= value.length > LARGE_VALUE_LENGTH;
      const room = maxEncodedLength(value);
      const start = wasm.borrow(room);
      const length = wasm.writeText(value, start, room);
      const code = c.sqlite3_bind_text(pointer, index, start, length, SQLITE_TRANSIENT);
      wasm.giveBack(start);
      return code;
    }
    if (value === null) return c.sqlite3_bind_null(pointer, index);
    if (typeof value === 'bigint') return c.sqlite3_bind_int64(pointer, index, value);
    if (value instanceof RawStatement) {
      return c.sqlite3_bind_pointer(
        pointer,
        index,
        value.pointer,
        wasm.constant('stmt-pointer'),
        0,
      );
    }
    this.#holdsLargeValue ||= value.length > LARGE_VALUE_LENGTH;
    const start = wasm.borrow(value.length);
    wasm.heap().set(value, start);
    const code = c.sqlite3_bind_blob(pointer, index, start, value.length, SQLITE_TRANSIENT);
    wasm.giveBack(start);
    return code;
  }
}
