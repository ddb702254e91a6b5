import {
  TAG_ASCII,
  TAG_FLOAT64,
  TAG_INT32,
  TAG_INT64,
  TAG_NULL,
  TAG_UTF8,
  type PackedRows,
} from '../contract/values/packed-rows.js';
import { decodeText } from '../contract/values/utf8.js';
import type { Row } from '../contract/values/value.js';

// One character per byte, so a byte's offset is also its character's.
let bytewise: TextDecoder | undefined;

// A slice keeps the string that it was cut from alive, so that string stays small.
const WINDOW_BYTES = 16_384;

export function unpackRows({ columns, count, bytes }: PackedRows): Row[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // Copies of one template share a shape, and own each key, even one named `__proto__`.
  const template: Row = Object.fromEntries(columns.map((column) => [column, null]));
  const rows: Row[] = [];
  // Decoding costs by the call, so ASCII values are cut from a window that is decoded at once.
  let window = '';
  let windowStart = 0;
  let at = 0;

  while (rows.length < count) {
    const row = { ...template };
    for (const column of columns) {
      const tag = bytes[at++];
      if (tag === TAG_INT32) {
        row[column] = view.getInt32(at, true);
        at += 4;
      } else if (tag === TAG_NULL) {
        row[column] = null;
      } else if (tag === TAG_FLOAT64 || tag === TAG_INT64) {
        row[column] = tag === TAG_INT64 ? view.getBigInt64(at, true) : view.getFloat64(at, true);
        at += 8;
      } else {
        const start = at + 4;
        at = start + view.getUint32(at, true);
        if (tag === TAG_ASCII) {
          if (at > windowStart + window.length) {
            windowStart = start;
            bytewise ??= new TextDecoder('latin1');
            window = bytewise.decode(bytes.subarray(start, Math.max(at, start + WINDOW_BYTES)));
          }
          row[column] = window.slice(start - windowStart, at - windowStart);
        } else {
          row[column] =
            tag === TAG_UTF8 ? decodeText(bytes.subarray(start, at)) : bytes.slice(start, at);
        }
      }
    }
    rows.push(row);
  }
  return rows;
}
