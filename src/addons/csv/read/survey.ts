// Looks at every value before anything is written, so that no type is chosen from a sample.

import { readValue } from '../exact-format.js';
import { isShortInteger, readNumber } from '../numbers.js';
import type { DecimalMark } from '../options.js';
import type { Layout } from './layout.js';
import type { Batch } from './rows.js';

/** What a column was found to hold, as bits. */
export const Holds = {
  integer: 1,
  text: 2,
  /** An integer of more than 15 digits. */
  longInteger: 4,
  blob: 8,
  /** A value that has a fraction if the decimal mark is a point. */
  realByPoint: 16,
  realByComma: 32,
  /** A number that only one of the marks can read. */
  needsPoint: 64,
  needsComma: 128,
  /** Such as 1.234, which each mark reads differently. */
  eitherWithPoint: 256,
  eitherWithComma: 512,
  /** Such as 123 456 789 and 12.345.678, which are as likely codes as numbers. */
  spacedCode: 1024,
  dottedCode: 2048,
} as const;

export interface Survey {
  header: string[];
  /** For each column, the `Holds` of all its values together. */
  holds: number[];
  footerRows: number;
}

export async function surveyRows(
  batches: AsyncIterable<Batch>,
  { isExact }: Layout,
): Promise<Survey> {
  const classify = isExact ? classifyExact : classifyTyped;
  let survey: Survey | undefined;
  for await (const { header, rows, footerRows } of batches) {
    const holds = survey?.holds ?? header.map(() => 0);
    survey = { header, holds, footerRows };
    for (const row of rows) {
      for (let i = 0; i < holds.length; i++) holds[i]! |= classify(row[i]!);
    }
  }
  return survey!;
}

const NUMERIC = /^\s*[+−-]?[\d.,][\d.,\s'’]*(?:[eE][+-]?\d+\s*)?$/;
// The usual forms of a fraction. Three digits after the mark could be thousands.
const BY_POINT = /^-?(?:0|[1-9]\d{0,8})\.(?:\d\d?|\d{4,8})$/;
const BY_COMMA = /^-?(?:0|[1-9]\d{0,8}),(?:\d\d?|\d{4,8})$/;
const GROUPED_CODE = /^\d{1,3}(?:(?: \d{3})+|(?:\.\d{2,3}){2,})$/;

function classifyTyped(field: string): number {
  if (field === '') return 0;
  if (!NUMERIC.test(field)) return field.trim() === '' ? 0 : Holds.text;
  if (isShortInteger(field)) return Holds.integer;
  if (BY_POINT.test(field)) return Holds.needsPoint | Holds.realByPoint;
  if (BY_COMMA.test(field)) return Holds.needsComma | Holds.realByComma;

  const byPoint = readNumber(field, '.');
  const byComma = readNumber(field, ',');
  const number = byPoint ?? byComma;
  if (number === undefined) return Holds.text;
  if (!/[.,eE]/.test(field) && Math.abs(Number(number)) >= 1e15) return Holds.longInteger;
  if (typeof number === 'bigint') return Holds.longInteger;
  if (GROUPED_CODE.test(field.trim())) {
    return field.includes('.') ? Holds.dottedCode : Holds.spacedCode;
  }
  const reals =
    (byPoint !== undefined && /[.eE]/.test(field) ? Holds.realByPoint : 0) |
    (byComma !== undefined && /[,eE]/.test(field) ? Holds.realByComma : 0);
  if (byPoint === byComma) return reals || Holds.integer;
  if (byComma === undefined) return reals | Holds.needsPoint;
  if (byPoint === undefined) return reals | Holds.needsComma;
  return reals | (field.includes('.') ? Holds.eitherWithPoint : Holds.eitherWithComma);
}

function classifyExact(field: string): number {
  const value = field[0] === '"' ? field : readValue(field);
  if (value === null) return 0;
  if (typeof value === 'string') return Holds.text;
  if (typeof value === 'bigint') return Holds.longInteger;
  if (typeof value !== 'number') return Holds.blob;
  if (Number.isSafeInteger(value)) return Holds.integer;
  if (field.includes(',')) return Holds.realByPoint | Holds.needsComma;
  return Holds.realByPoint | (field.includes('.') ? Holds.needsPoint : 0);
}

/** The mark that these values leave no doubt about. */
export function provenMark(holds: number): DecimalMark | undefined {
  const needs = holds & (Holds.needsPoint | Holds.needsComma);
  return needs === Holds.needsPoint ? '.' : needs === Holds.needsComma ? ',' : undefined;
}
