// The rule by which two versions of a row become one. It is commutative, associative and idempotent,
// so devices that have seen the same versions, in any order and however often, hold the same row.

import type { Cell } from './cell.js';

/** A time in ms, or later than that, so that it follows all that its row has had. */
export type Stamp = number;

export interface StampedCell {
  value: Cell;
  stamp: Stamp;
}

/** All that travels of a row, beside its table and key. It is never changed in place. */
export interface RowState {
  /** When it was inserted, or deleted. */
  life: Stamp;
  /** The latest stamp of the row that this life put an end to, or 0. */
  seen: Stamp;
  /** Of two rivals for a unique value, the lower rank keeps it. It starts as the life. */
  rank: Stamp;
  /** By column, with the name in lower case. Undefined once it is deleted. */
  cells: ReadonlyMap<string, StampedCell> | undefined;
}

export function merge(a: RowState, b: RowState): RowState {
  if (a.life !== b.life) return a.life > b.life ? a : b;
  if (!a.cells !== !b.cells) return a.cells ? b : a;
  const cells = a.cells && new Map(a.cells);
  for (const [column, cell] of b.cells ?? [])
    if (beats(cell, cells!.get(column))) cells!.set(column, cell);
  return { life: a.life, seen: Math.max(a.seen, b.seen), rank: Math.max(a.rank, b.rank), cells };
}

export function beats(cell: StampedCell, other: StampedCell | undefined): boolean {
  if (!other) return true;
  return cell.stamp === other.stamp ? cell.value > other.value : cell.stamp > other.stamp;
}
