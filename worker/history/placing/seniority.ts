// Which of two rivals for a unique value keeps it: the one of lower rank. In a tree, a row is no older
// than its ancestors. Otherwise a child could push out its own parent, or two families each other,
// and the outcome would depend on which came first.

import { idOf } from '../../../src/contract/history/read-row.js';
import { type StoredRow } from '../row-store.js';
import type { Family } from './family.js';

/** A row and its ancestors within its table's circle, the youngest first. */
export type Lineage = StoredRow[];

export function lineageOf(family: Family, rows: StoredRow[]): Lineage {
  const { circle } = family.tableOf(rows[0]!);
  const all = family.withAncestors(rows, ({ parent }) => circle.has(parent));
  return [...all.values()].sort((a, b) => compareRanks(b, a));
}

export function isOlder(a: Lineage, b: Lineage): boolean {
  for (let at = 0; at < a.length && at < b.length; at++) {
    const order = compareRanks(a[at]!, b[at]!);
    if (order !== 0) return order < 0;
  }
  return a.length < b.length;
}

export function compareRanks(a: StoredRow, b: StoredRow): number {
  return a.state.rank - b.state.rank || Number(idOf(a) > idOf(b)) - Number(idOf(a) < idOf(b));
}
