// Reads numbers as people write them, and tells them from codes that only look like numbers.

import type { DecimalMark } from './options.js';

const SPACES = "[ \\u00a0\\u2009\\u202f'’]";

function grammar(mark: string, separator: string): RegExp {
  // The second form of groups is India's: 12,34,567.
  const grouped =
    `[1-9]\\d{0,2}(?:(?:${separator}\\d{3})+|(?:${SPACES}\\d{3})+)` +
    `|[1-9]\\d?(?:${separator}\\d\\d)+${separator}\\d{3}`;
  return new RegExp(`^([+−-]?)(\\d*|${grouped})(?:${mark}(\\d+))?(?:[eE]([+-]?\\d+))?$`);
}

const GRAMMARS = { '.': grammar('\\.', ','), ',': grammar(',', '\\.') };
const SHORT_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const SHORT_DECIMALS = {
  '.': /^-?(?:0|[1-9]\d{0,8})\.\d{1,8}$/,
  ',': /^-?(?:0|[1-9]\d{0,8}),\d{1,8}$/,
};
const SQLITE_NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;

/** It is the same number whatever the decimal mark, and too short to be a long id. */
export function isShortInteger(field: string): boolean {
  return SHORT_INTEGER.test(field);
}

/** A column of numeric affinity would turn this text into a number. */
export function sqliteTakesForNumber(text: string): boolean {
  return SQLITE_NUMBER.test(text);
}

/**
 * Undefined for text, and unless `isForced`, for what would lose something as a number: `007`,
 * `+49`, `1e5`, or more digits than SQLite keeps.
 */
export function readNumber(
  field: string,
  mark: DecimalMark,
  isForced = false,
): number | bigint | undefined {
  if (SHORT_DECIMALS[mark].test(field)) {
    return Number(mark === '.' ? field : field.replace(',', '.'));
  }
  const match = GRAMMARS[mark].exec(field.trim());
  if (!match) return undefined;
  const [, sign, grouped = '', fraction = '', exponent] = match;
  if (grouped === '' && fraction === '') return undefined;
  const whole = grouped.replace(/\D/g, '');
  const minus = sign === '' || sign === '+' ? '' : '-';
  if (!isForced && (/^0\d/.test(whole) || (sign === '+' && !fraction))) return undefined;

  if (!fraction && !exponent) {
    const integer = BigInt(minus + whole);
    if (Number.isSafeInteger(Number(integer))) return Number(integer);
    if (BigInt.asIntN(64, integer) === integer) return integer;
    return isForced ? Number(integer) : undefined;
  }
  const real = Number(`${minus}${whole}.${fraction}e${exponent ?? 0}`);
  if (isForced) return real;
  const digits = (whole + fraction).replace(/^0+/, '');
  const isCode = !fraction && /^\d/.test(exponent!);
  // A double is written with up to 17 digits.
  const isTooFine = /[1-9]/.test(digits.slice(17)) || (real === 0 && digits !== '');
  return isCode || isTooFine || !Number.isFinite(real) ? undefined : real;
}

export function looksLikeNumber(field: string): boolean {
  return (readNumber(field, '.', true) ?? readNumber(field, ',', true)) !== undefined;
}
