// Reads the objects that `sql.values` and `sql.set` are given.

import { check } from '../check.js';
import { classOf } from './params.js';

/** An object's own values by key, without those that are `undefined`. */
export function columnsOf<Value>(row: unknown, usage: string): Map<string, Value> {
  check(classOf(row) === 'Object', `${usage}, not ${classOf(row)}.`);
  const columns = new Map(Object.entries(row as object).filter(([, value]) => value !== undefined));
  const spellings = new Map<string, string>();
  for (const name of columns.keys()) {
    // SQLite ignores the case of ASCII letters, and would drop one of the two values in silence.
    const folded = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    if (spellings.has(folded)) {
      const both = [spellings.get(folded), name].map((key) => JSON.stringify(key)).join(' and ');
      check(false, `The keys ${both} name the same column. Pass only one of them.`);
    }
    spellings.set(folded, name);
  }
  return columns;
}

/** SQLite has no way to ask for a column's default in only some rows, and NULL would be a guess. */
export function checkSameColumns(rows: readonly ReadonlyMap<string, unknown>[]): void {
  const checkHas = (at: number, other: number): void => {
    for (const name of rows[other]!.keys()) {
      if (rows[at]!.has(name)) continue;
      check(
        false,
        `sql.values needs the same keys in every row, but ${JSON.stringify(name)} is in ` +
          `rows[${other}], and is missing or undefined in rows[${at}]. Pass null for NULL, or ` +
          "insert that row by itself to get the column's default.",
      );
    }
  };
  for (let at = 1; at < rows.length; at++) {
    checkHas(at, 0);
    checkHas(0, at);
  }
}
