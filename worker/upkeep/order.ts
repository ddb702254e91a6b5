// Has SQLite compare values as its own sorter would.

import { quoteIdentifier } from '../../src/contract/values/identifier.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { STEPS_PER_COMPARISON } from './costs.js';
import { Doubt } from './doubt.js';
import type { Prober } from './prober.js';

export interface Sorting {
  collation: string;
  isDescending: boolean;
  isNullLargest: boolean;
}

export interface SortKey extends Sorting {
  column: number;
}

export const ASCENDING: Sorting = {
  collation: 'BINARY',
  isDescending: false,
  isNullLargest: false,
};

/** Compiles a sort by the term that nothing can optimise away, and reads the sorter's description. */
export function sortingOf(prober: Prober, from: string, term: string): Sorting {
  const program = prober.compile(
    `SELECT 1 FROM ${from} GROUP BY random() ORDER BY random(), ${term}`,
  );
  const [, minus, bigNull, name] =
    /^k\(2,B,(-?)(N\.)?(.+)\)$/s.exec(program?.all('SorterOpen')[0]?.p4 ?? '') ?? [];
  if (name === undefined) throw new Doubt('A term of its ORDER BY or GROUP BY is not understood.');
  const collation = name === 'B' ? 'BINARY' : name;
  return { collation, isDescending: minus === '-', isNullLargest: bigNull !== undefined };
}

export function compareValues(
  connection: Connection,
  a: SqlValue,
  b: SqlValue,
  by: Sorting,
): number {
  const direction = by.isDescending ? -1 : 1;
  if (a === b) return 0;
  if (a === null || b === null) return (a === null) === by.isNullLargest ? direction : -direction;
  connection.steps += STEPS_PER_COMPARISON;
  const other = `?2 COLLATE ${quoteIdentifier(by.collation)}`;
  return (
    direction * connection.run<[number]>(`SELECT (?1 > ${other}) - (?1 < ${other})`, [a, b])[0]![0]
  );
}
