import {
  SQLITE_FLOAT,
  SQLITE_INTEGER,
  SQLITE_NULL,
  SQLITE_TEXT,
  SQLITE_TRANSIENT,
  type Pointer,
} from './c-api.js';
import type { Wasm } from './wasm.js';

/** A value just as SQLite holds it: a `bigint` is an integer, a `number` a real, and text is not decoded. */
export type StoredValue = null | bigint | number | { isText: boolean; bytes: Uint8Array };

export function copyValue(wasm: Wasm, value: Pointer): StoredValue {
  const type = wasm.c.sqlite3_value_type(value);
  if (type === SQLITE_NULL) return null;
  if (type === SQLITE_INTEGER) return wasm.c.sqlite3_value_int64(value);
  if (type === SQLITE_FLOAT) return wasm.c.sqlite3_value_double(value);
  return { isText: type === SQLITE_TEXT, bytes: wasm.viewValue(value).slice() };
}

export function setStoredResult(wasm: Wasm, context: Pointer, value: StoredValue): void {
  const { c } = wasm;
  if (value === null) return;
  if (typeof value === 'bigint') return c.sqlite3_result_int64(context, value);
  if (typeof value === 'number') return c.sqlite3_result_double(context, value);
  const start = wasm.borrow(value.bytes.length);
  wasm.heap().set(value.bytes, start);
  const setResult = value.isText ? c.sqlite3_result_text : c.sqlite3_result_blob;
  setResult(context, start, value.bytes.length, SQLITE_TRANSIENT);
  wasm.giveBack(start);
}
