// The form that `exportCsv` writes, and how it is read back. Text is always quoted and nothing else
// is, so `""` differs from NULL, and `"7"` from 7. Other programs quote as they please, so that
// reading is right only for our own files. Their mark is one that no reader of CSV notices: a
// byte-order mark, then a header whose first name is quoted, and the others only where they must be.

import type { SqlValue } from '../../contract/values/value.js';
import type { DecimalMark } from './options.js';

export const LINE_END = '\r\n';

// Apostrophes that the text itself begins with count too, so that the escape can be undone.
const FORMULA = /^'*(?:[\t\r\n]|[\s\0]*[=+\-@＝＋－＠])/;
const NEEDS_QUOTES = /[",;\t|\r\n]|^\s|\s$|^$/;
const INTEGER = /^(?:0|-?[1-9]\d{0,18})$/;
const REAL = /^-?(?:0|[1-9]\d*)(?:[.,]\d+(?:e[+-]\d+)?|e[+-]\d+)$/;
const BLOB = /^X'[\dA-F]*'$/;
const LIKE_ANOTHER_VALUE = /["'\s]|X'|-?\d[\d.,]*["e]/y;
const HEX = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) =>
  byte.toString(16).padStart(2, '0').toUpperCase(),
);

export function writeHeader(names: string[], delimiter: string): string {
  const fields = names.map((name, position) =>
    position === 0 || NEEDS_QUOTES.test(name) || FORMULA.test(name) ? writeText(name) : name,
  );
  return fields.join(delimiter) + LINE_END;
}

export function writeValue(value: SqlValue, decimalMark: DecimalMark): string {
  if (value === null) return '';
  if (typeof value === 'string') return writeText(value);
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value);
  if (typeof value === 'number') return writeReal(value).replace('.', decimalMark);
  return `X'${Array.from(value, (byte) => HEX[byte]).join('')}'`;
}

function writeText(text: string): string {
  return `"${FORMULA.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

function writeReal(real: number): string {
  // Too large for a double, which is how SQLite itself spells infinity.
  if (!Number.isFinite(real)) return real > 0 ? '9e+999' : '-9e+999';
  // Written out in full, it would come back as an integer.
  return Number.isInteger(real) ? real.toExponential() : String(real);
}

/** Without its quotes, the field that opens at `at` might be read as something else. */
export function quoteMatters(text: string, at: number): boolean {
  LIKE_ANOTHER_VALUE.lastIndex = at + 1;
  return LIKE_ANOTHER_VALUE.test(text);
}

/** A field whose quotes matter must come with the opening one. */
export function readValue(field: string): SqlValue {
  if (field === '') return null;
  if (field[0] === '"') return unescapeText(field.slice(1));
  if (INTEGER.test(field)) {
    const number = Number(field);
    if (Number.isSafeInteger(number)) return number;
    const integer = BigInt(field);
    return BigInt.asIntN(64, integer) === integer ? integer : field;
  }
  if (REAL.test(field)) return Number(field.replace(',', '.'));
  if (field.length % 2 === 0 || !BLOB.test(field)) return field;
  return new Uint8Array((field.length - 3) / 2).map((_, i) =>
    parseInt(field.slice(2 + 2 * i, 4 + 2 * i), 16),
  );
}

function unescapeText(text: string): string {
  return text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
}

/** The delimiter, if the text after a byte-order mark is that of a file of ours. */
export function recognise(sample: string): string | undefined {
  const start = /^(?:"[^"]*")+([,;\t\r])/.exec(sample);
  if (!start) return undefined;
  // A file of one column may have decimal commas, but never a semicolon outside quotes.
  const delimiter = start[1] === '\r' ? ';' : start[1]!;
  const fields = sample.matchAll(/(?:"((?:[^"]|"")*)"|([^",;\t\r]*))([,;\t\r])/gy);
  const names: string[] = [];
  let hasBareName = false;
  for (const [, quoted, bare = '', end] of fields) {
    names.push(quoted === undefined ? bare : unescapeText(quoted.replaceAll('""', '"')));
    hasBareName ||= bare !== '';
    if (end === '\r') break;
  }
  const header = writeHeader(names, delimiter);
  if (!sample.startsWith(header)) return undefined;
  // Another program may have had its own reason for these quotes. Then the rows must fit as well.
  const isCertain = hasBareName && !NEEDS_QUOTES.test(names[0]!);
  const fits = isCertain || rowsFit(sample.slice(header.length), delimiter, names.length);
  return fits ? delimiter : undefined;
}

function rowsFit(text: string, delimiter: string, width: number): boolean {
  const lines = text.replace(/(?:"[^"]*(?:"|$))+/g, '"').split(LINE_END);
  return lines.slice(0, -1).every((line) => {
    const fields = line.split(delimiter);
    const isOurs = (field: string): boolean =>
      field === '"' || typeof readValue(field) !== 'string';
    return fields.length === width && fields.every(isOurs);
  });
}
