// The aggregates that can be kept exactly, each as a little state that rows are added to and taken from.

import type { SqlValue } from '../../../src/contract/values/value.js';
import { valueAt, type PackedRow } from '../cells.js';
import { Doubt } from '../doubt.js';

export const SUMS_REALS = 'It sums reals or huge integers, whose total depends on their order.';

export interface Tally {
  add(row: PackedRow): void;
  remove(row: PackedRow): void;
  /** The two parameters of its `result`. Throws if they are not certain. */
  settle(): [SqlValue, SqlValue];
}

export interface Aggregate {
  /** An expression for its value, from two parameters. */
  result(first: string, second: string): string;
  /** From a group's loaded row, or for a new group. */
  start(loaded?: PackedRow): Tally;
}

/** Each gives the position of an expression, which it adds to that statement. */
export interface Columns {
  loaded(sql: string): number;
  probed(sql: string): number;
}

export function count(argument: string | undefined, columns: Columns): Aggregate {
  const total = columns.loaded(`count(${argument ?? '*'})`);
  const counts = columns.probed(argument === undefined ? '1' : `(${argument}) NOT NULL`);
  return {
    result: (first) => first,
    start(loaded) {
      let n = loaded ? (valueAt(loaded, total) as number) : 0;
      return {
        add: (row) => void (n += valueAt(row, counts) as number),
        remove: (row) => void (n -= valueAt(row, counts) as number),
        settle: () => [n, null],
      };
    },
  };
}

const RESULTS = {
  sum: (total: string): string => total,
  total: (total: string): string => `(ifnull(${total}, 0) + 0.0)`,
  avg: (total: string, n: string): string => `((${total} + 0.0) / ${n})`,
};

export function sum(name: keyof typeof RESULTS, argument: string, columns: Columns): Aggregate {
  const totalAt = columns.loaded(`sum(${argument})`);
  const isRealAt = columns.loaded(`typeof(sum(${argument})) = 'real'`);
  // While the terms' sizes add up to a safe integer, no order of them can overflow or round.
  // Each counts for one more, so that it is 0 only where there are none.
  const sizeAt = columns.loaded(`total(abs(${argument}) + 1)`);
  const terms = name === 'avg' ? count(argument, columns) : undefined;
  const termAt = columns.probed(argument);
  const isIntegerAt = columns.probed(`typeof(${argument}) IN ('integer', 'null')`);
  return {
    result: RESULTS[name],
    start(loaded) {
      const n = terms?.start(loaded);
      let size = loaded
        ? valueAt(loaded, isRealAt)
          ? Infinity
          : Number(valueAt(loaded, sizeAt))
        : 0;
      let total = loaded && size < Infinity ? Number(valueAt(loaded, totalAt)) : 0;
      const take = (row: PackedRow, sign: number): void => {
        const term = valueAt(row, isIntegerAt) ? valueAt(row, termAt) : Infinity;
        if (term === null) return;
        const weight = Math.abs(Number(term)) + 1;
        if (size + weight > Number.MAX_SAFE_INTEGER) throw new Doubt(SUMS_REALS);
        total += sign * Number(term);
        size += sign * weight;
      };
      return {
        add: (row) => (take(row, 1), n?.add(row)),
        remove: (row) => (take(row, -1), n?.remove(row)),
        settle() {
          if (size > Number.MAX_SAFE_INTEGER) throw new Doubt(SUMS_REALS);
          return [size === 0 ? null : total, n?.settle()[0] ?? null];
        },
      };
    },
  };
}

export interface Comparison {
  /** Below 0 if the first is the better one. */
  compare(a: SqlValue, b: SqlValue): number;
  /** Two values can be equal and yet differ, as 1 and 1.0 do, or 'a' and 'A' under NOCASE. */
  hasSpellings: boolean;
}

/** A commit's new rows must be added before its old ones are removed. */
export function extreme(
  name: 'min' | 'max',
  argument: string,
  columns: Columns,
  { compare, hasSpellings }: Comparison,
): Aggregate {
  const bestAt = columns.loaded(`${name}(${argument})`);
  const bestIsRealAt = columns.loaded(`typeof(${name}(${argument})) = 'real'`);
  const termAt = columns.probed(argument);
  const isRealAt = columns.probed(`typeof(${argument}) = 'real'`);
  return {
    result: (value, isReal) => `iif(${isReal}, ${value} + 0.0, ${value})`,
    start(loaded) {
      let best = loaded ? valueAt(loaded, bestAt) : null;
      let isReal = loaded ? valueAt(loaded, bestIsRealAt) : 0;
      /** A row of this commit has the best value, so that it stays whatever goes. */
      let isRenewed = false;
      let isLost = false;
      return {
        add(row) {
          const term = valueAt(row, termAt);
          if (term === null) return;
          const order = best === null ? -1 : compare(term, best);
          if (order < 0) [best, isReal] = [term, valueAt(row, isRealAt)];
          if (order <= 0) isRenewed = true;
          isLost ||= order === 0 && hasSpellings;
        },
        remove(row) {
          const term = valueAt(row, termAt);
          // Behind a 0, another row may have -0.0.
          isLost ||= term !== null && (!isRenewed || term === 0) && compare(term, best) === 0;
        },
        settle() {
          if (isLost) throw new Doubt(`The row that gave ${name}() its value has changed.`);
          isRenewed = false;
          return [best, isReal];
        },
      };
    },
  };
}
