// Values as SQL that any SQLite reads back exactly.

import { SQLITE_BLOB, SQLITE_FLOAT, SQLITE_TEXT } from '../../sqlite/c-api.js';
import type { RawStatement } from '../../sqlite/raw-statement.js';

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });
const HEX_DIGITS = /* @__PURE__ */ new TextEncoder().encode('0123456789abcdef');

/** The shell stops at a NUL and drops a CR before a line feed. U+FFFD may stand for any bad byte. */
// eslint-disable-next-line no-control-regex
const UNSAFE_IN_QUOTES = /[\0\r\x1a\ufffd]/;

export function literalOf(row: RawStatement, column: number): string {
  const type = row.typeAt(column);
  if (type === SQLITE_BLOB) return blobLiteral(row.bytesAt(column));
  if (type === SQLITE_FLOAT) return realLiteral(row.valueAt(column) as number);
  if (type !== SQLITE_TEXT) return String(row.valueAt(column) ?? 'NULL');
  const bytes = row.bytesAt(column);
  const text = decoder.decode(bytes);
  return UNSAFE_IN_QUOTES.test(text) ? `CAST(${blobLiteral(bytes)} AS TEXT)` : textLiteral(text);
}

export function textLiteral(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function blobLiteral(bytes: Uint8Array): string {
  const digits = new Uint8Array(bytes.length * 2);
  for (let i = 0; i < bytes.length; i++) {
    digits[i * 2] = HEX_DIGITS[bytes[i]! >> 4]!;
    digits[i * 2 + 1] = HEX_DIGITS[bytes[i]! & 15]!;
  }
  return `X'${decoder.decode(digits)}'`;
}

/** SQLite's reading of decimals is not correctly rounded, least of all at great exponents. */
function realLiteral(value: number): string {
  const size = Math.abs(value);
  if (size === Infinity) return value > 0 ? '9e999' : '-9e999';
  if (size === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (size < 1e-20 || size > 1e20) return productOfPowers(value);
  const text = isFarFromRounding(size) ? String(value) : value.toPrecision(18);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** Whether the shortest decimal is so near the value that a small error cannot tip it to the next. */
function isFarFromRounding(size: number): boolean {
  const [short, exponent] = size.toExponential().split('e') as [string, string];
  const [exact, exactExponent] = size.toExponential(20).split('e') as [string, string];
  const digitsOf = (text: string): bigint => BigInt(text.replace('.', '').padEnd(21, '0'));
  const distance = Number(digitsOf(short) - digitsOf(exact)) * 10 ** (Number(exponent) - 20);
  // Just below, since the gap under a power of two is the smaller one.
  const gap = 2 ** (Math.floor(Math.log2(size * (1 - 1e-12))) - 52);
  return exponent === exactExponent && Math.abs(distance) < 0.49 * gap;
}

/** An integer, scaled by powers of two. Every step of that is exact. */
function productOfPowers(value: number): string {
  const STEP = 2 ** 32;
  let [integer, steps] = [value, 0];
  for (; Math.abs(integer) >= 2 ** 53; integer /= 2) steps++;
  for (; !Number.isInteger(integer); integer *= 2) steps--;
  const operator = steps < 0 ? '/' : '*';
  const whole = `${operator}${STEP}`.repeat(Math.floor(Math.abs(steps) / 32));
  return `CAST(${integer} AS REAL)${whole}${operator}${2 ** (Math.abs(steps) % 32)}`;
}
