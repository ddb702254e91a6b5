// A value of SQLite's as a string, so that JSON carries it exactly and `===` compares it.

import { fromBase64, toBase64 } from '../values/base64.js';
import type { SqlValue } from '../values/value.js';
import { decodeText, encodeText } from '../values/utf8.js';

/**
 * Empty for NULL. Otherwise a letter and the value: `i` an integer, `r` a real, `t` text, and in
 * base64 `b` a blob and `x` text that is not valid UTF-8. Each value has one spelling.
 */
export type Cell = string;

export const NULL_CELL: Cell = '';

export function realCell(value: number): Cell {
  return Object.is(value, -0) ? 'r-0' : `r${value}`;
}

export function blobCell(bytes: Uint8Array): Cell {
  return `b${toBase64(bytes)}`;
}

export function textCell(bytes: Uint8Array): Cell {
  const text = decodeText(bytes);
  if (!/[\ud800-\udfff\ufffd]/.test(text)) return `t${text}`;
  const again = new Uint8Array(text.length * 3);
  const isExact =
    encodeText(text, again, 0) === bytes.length && bytes.every((byte, at) => byte === again[at]);
  return isExact ? `t${text}` : `x${toBase64(bytes)}`;
}

/** As a parameter of this value would be bound. */
export function cellOfValue(value: SqlValue): Cell {
  if (value === null) return NULL_CELL;
  if (typeof value === 'string') return `t${value}`;
  if (typeof value === 'object') return blobCell(value);
  return typeof value === 'bigint' || Number.isSafeInteger(value) ? `i${value}` : realCell(value);
}

/** As a query would give it. */
export function valueOfCell(cell: Cell): SqlValue {
  const text = cell.slice(1);
  switch (cell[0]) {
    case 't':
      return text;
    case 'i':
      return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
    case 'r':
      return Number(text);
    case 'b':
      return fromBase64(text);
    case 'x':
      return decodeText(fromBase64(text));
    default:
      return null;
  }
}

/** For what comes from elsewhere. */
export function isCell(given: unknown): given is Cell {
  if (typeof given !== 'string') return false;
  if (given === NULL_CELL || given[0] === 't') return true;
  const text = given.slice(1);
  if (given[0] === 'r') return !Number.isNaN(Number(text)) && realCell(Number(text)) === given;
  if (given[0] === 'i') {
    if (!/^(0|-?[1-9]\d{0,18})$/.test(text)) return false;
    return text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  }
  try {
    const bytes = fromBase64(text);
    return (given[0] === 'x' ? textCell(bytes) : blobCell(bytes)) === given;
  } catch {
    return false;
  }
}
