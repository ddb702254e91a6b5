// Reads single values out of packed rows.

import {
  TAG_ASCII,
  TAG_BLOB,
  TAG_FLOAT64,
  TAG_INT32,
  TAG_NULL,
  type PackedRows,
} from '../../src/contract/values/packed-rows.js';
import { decodeText } from '../../src/contract/values/utf8.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import { Doubt } from './doubt.js';

/** Where a packed row begins. Many share their bytes. */
export interface PackedRow {
  bytes: Uint8Array;
  start: number;
}

const number = new DataView(new ArrayBuffer(8));
const numberBytes = new Uint8Array(number.buffer);

export function rowsOf({ bytes, count, columns }: PackedRows): PackedRow[] {
  const rows: PackedRow[] = [];
  for (let start = 0; rows.length < count; start = skip(bytes, start, columns.length)) {
    rows.push({ bytes, start });
  }
  return rows;
}

/** Where the values end that begin at `at`. */
export function skip(bytes: Uint8Array, at: number, count: number): number {
  for (let left = count; left > 0; left--) {
    const tag = bytes[at++]!;
    if (tag >= TAG_ASCII) at += 4 + int32At(bytes, at);
    else if (tag !== TAG_NULL) at += tag === TAG_INT32 ? 4 : 8;
  }
  return at;
}

export function cellAt({ bytes, start }: PackedRow, column: number): Uint8Array {
  const at = skip(bytes, start, column);
  return bytes.subarray(at, skip(bytes, at, 1));
}

/** A value that would be another if it were bound again is a doubt. */
export function valueAt({ bytes, start }: PackedRow, column: number): SqlValue {
  const at = skip(bytes, start, column) + 1;
  const tag = bytes[at - 1]!;
  if (tag === TAG_NULL) return null;
  if (tag === TAG_INT32) return int32At(bytes, at);
  let value: SqlValue;
  if (tag < TAG_ASCII) {
    numberBytes.set(bytes.subarray(at, at + 8));
    value = tag === TAG_FLOAT64 ? number.getFloat64(0, true) : number.getBigInt64(0, true);
  } else {
    const content = bytes.subarray(at + 4, at + 4 + int32At(bytes, at));
    value = tag === TAG_BLOB ? content : decodeText(content);
  }
  if (Object.is(value, -0) || (typeof value === 'string' && value.includes('\ufffd'))) {
    throw new Doubt('It sorts or groups by a negative zero, or by text that is not valid.');
  }
  return value;
}

function int32At(bytes: Uint8Array, at: number): number {
  return bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);
}
