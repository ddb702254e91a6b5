// Turns a field into the value to bind, such that the column's affinity cannot change it.

import type { Affinity } from '../../../contract/values/affinity.js';
import type { SqlValue } from '../../../contract/values/value.js';
import { readValue } from '../exact-format.js';
import { unguard } from '../guarded-text.js';
import { isShortInteger, readNumber, sqliteTakesForNumber } from '../numbers.js';
import type { DecimalMark } from '../options.js';

/** Why a field cannot be stored. The caller knows its line. */
export class Unfit extends Error {}

export type Convert = (field: string) => SqlValue;

export interface Reading {
  affinity: Affinity;
  mark: DecimalMark | undefined;
  /** From the `types` option. */
  type: 'text' | 'number' | undefined;
}

const CHANGED =
  'holds a code or a long number that a numeric column would change. Import it into a TEXT ' +
  "column, or give it 'number' in the types option.";

export function typedConverter(reading: Reading): Convert {
  const convert = plainConverter(reading);
  return (field) => convert(unguard(field));
}

function plainConverter({ affinity, mark, type }: Reading): Convert {
  const isForced = type === 'number';
  if (affinity === 'TEXT' && !isForced) return (field) => (field === '' ? null : field);
  // Dates and booleans are declared with types of NUMERIC affinity, and are text in a file.
  const allowsText = type === 'text' || (affinity === 'NUMERIC' && !isForced);

  return (field) => {
    if (isShortInteger(field)) return Number(field);
    const byMark = readNumber(field, mark ?? '.', isForced);
    const byComma = mark ? undefined : readNumber(field, ',', isForced);
    const number = byMark ?? byComma;
    if (byComma !== undefined && byComma !== number) {
      throw new Unfit(
        'holds a number that depends on the decimal mark. Pass the decimalMark option.',
      );
    }
    if (number !== undefined) {
      if (typeof number === 'bigint' && affinity === 'REAL' && !isForced) throw new Unfit(CHANGED);
      return number;
    }
    if (field.trim() === '') return null;
    if (mark && readNumber(field, mark === ',' ? '.' : ',') !== undefined) {
      throw new Unfit('holds a number with the other decimal mark. Check the decimalMark option.');
    }
    if (sqliteTakesForNumber(field)) throw new Unfit(CHANGED);
    if (allowsText) return field;
    throw new Unfit(
      "holds text where a number belongs. To store it as typed, give it 'text' in the types option.",
    );
  };
}

export function exactConverter({ affinity, type }: Reading): Convert {
  if (affinity === 'BLOB') return readValue;
  return (field) => {
    const value = readValue(field);
    if (affinity === 'TEXT') return typeof value === 'number' ? field : value;
    const number =
      typeof value === 'string' && sqliteTakesForNumber(value) ? readNumber(value, '.') : value;
    const isChanged = number === undefined || (typeof number === 'bigint' && affinity === 'REAL');
    if (isChanged && type !== 'number') throw new Unfit(CHANGED);
    return value;
  };
}
