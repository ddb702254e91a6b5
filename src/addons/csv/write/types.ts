// Chooses decimal marks, and the types of new columns, from what the survey found.

import type { DecimalMark } from '../options.js';
import { NO_DELIMITER } from '../read/records.js';
import { Holds, provenMark } from '../read/survey.js';

const EITHER = Holds.eitherWithPoint | Holds.eitherWithComma;
const NEEDS_MARK = Holds.needsPoint | Holds.needsComma;

/** The mark that the file's columns of numbers agree on. */
export function markOfFile(columns: number[]): DecimalMark | undefined {
  return provenMark(evidenceOf(columns));
}

function evidenceOf(columns: number[]): number {
  return columns.reduce((all, holds) => (holds & Holds.text ? all : all | holds), 0);
}

/** A column's own values come first, then those of the other columns, then the delimiter. */
export function markOfColumn(
  holds: number,
  columns: number[],
  delimiter: string,
): DecimalMark | undefined {
  if (holds & NEEDS_MARK) return provenMark(holds);
  const evidence = evidenceOf(columns);
  const isPlainCsv = delimiter === ',' || delimiter === NO_DELIMITER;
  if (evidence & NEEDS_MARK) {
    const mark = provenMark(evidence);
    // Against the delimiter's custom, a list "1,2" or a version 1.2 must not multiply by 1,000.
    const isUnusual = mark === ',' ? isPlainCsv : delimiter === ';';
    const thousands = mark === ',' ? Holds.eitherWithPoint : Holds.eitherWithComma;
    return isUnusual && holds & thousands ? undefined : mark;
  }
  // Where commas separate fields, 1.234 is a fraction. "1,234" could still be either.
  return isPlainCsv && (holds & EITHER) === Holds.eitherWithPoint ? '.' : undefined;
}

/** It would be a column of numbers, if its decimal mark were known. */
export function isAmbiguous(holds: number, mark: DecimalMark | undefined): boolean {
  return (
    !(holds & (Holds.text | Holds.longInteger)) && !mark && (holds & (EITHER | NEEDS_MARK)) > 0
  );
}

function numberType(holds: number, mark: DecimalMark | undefined): string {
  return holds & (mark === ',' ? Holds.realByComma : Holds.realByPoint) ? 'REAL' : 'INTEGER';
}

/** A column is of numbers only if each of its values is one. */
export function typeOfTyped(holds: number, mark: DecimalMark | undefined): string {
  const contradicts = mark === ',' ? Holds.needsPoint : Holds.needsComma | Holds.dottedCode;
  const isText =
    holds === 0 ||
    holds & (Holds.text | Holds.longInteger | contradicts) ||
    isAmbiguous(holds, mark) ||
    // Only other amounts in the same column show that such groups are thousands.
    (holds & (Holds.spacedCode | Holds.dottedCode) && !(holds & NEEDS_MARK));
  return isText ? 'TEXT' : numberType(holds, mark);
}

/** A type that changes none of the values, which for a mixed column is no type. */
export function typeOfExact(holds: number): string {
  const isOnly = (allowed: number): boolean => (holds & ~(allowed | NEEDS_MARK)) === 0;
  if (isOnly(Holds.text)) return 'TEXT';
  if (isOnly(Holds.blob)) return 'BLOB';
  if (isOnly(Holds.integer | Holds.longInteger)) return 'INTEGER';
  return isOnly(Holds.integer | Holds.realByPoint) ? 'REAL' : '';
}
