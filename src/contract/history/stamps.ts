// How a write is stamped.

import type { Cell } from './cell.js';
import type { RowState, Stamp } from './merge.js';

/** Of a column's default, which any other value beats. */
export const DEFAULT_STAMP: Stamp = 0;
/** Of a row that was there before recording began, or that a migration added. */
export const FIRST_LIFE: Stamp = 1;
/** Those below are for what migrations fill in. No clock, however wrong, gives one. */
export const FIRST_EDIT: Stamp = 2 ** 20;
const CENTURY_MS = 100 * 365.25 * 24 * 60 * 60 * 1_000;

export type Values = ReadonlyMap<string, Cell>;

export function latestStamp({ life, rank, cells }: RowState): Stamp {
  let latest = Math.max(life, rank);
  for (const { stamp } of cells?.values() ?? []) if (stamp > latest) latest = stamp;
  return latest;
}

/** An edit beats all that it has seen, whatever its clock says. */
export function stampAfter(state: RowState | undefined, now: number): Stamp {
  return Math.max(now, FIRST_EDIT, state ? latestStamp(state) + 1 : 0);
}

/** No later stamp is taken from elsewhere, so there is always one after it. */
export function latestAllowed(now: number): Stamp {
  return now + CENTURY_MS;
}

/** A new life: with these values, or deleted. */
export function withLife(
  before: RowState | undefined,
  values: Values | undefined,
  life: Stamp,
): RowState {
  const seen = before?.cells ? latestStamp(before) : (before?.seen ?? 0);
  const row = { life, seen, rank: life, cells: undefined };
  return values ? withValues(row, values, life) : row;
}

export function withValues(state: RowState, values: Values, stamp: Stamp): RowState {
  const cells = new Map(state.cells);
  for (const [column, value] of values) cells.set(column, { value, stamp });
  return { ...state, cells };
}

export function valuesOf({ cells }: RowState): Map<string, Cell> | undefined {
  return cells && new Map(Array.from(cells, ([column, { value }]) => [column, value]));
}

/** Those of `values` that the row does not have. */
export function differences({ cells }: RowState, values: Values): Map<string, Cell> {
  const differing = new Map<string, Cell>();
  for (const [column, value] of values)
    if (cells?.get(column)?.value !== value) differing.set(column, value);
  return differing;
}

export function isSameState(a: RowState, b: RowState): boolean {
  if (a.life !== b.life || a.seen !== b.seen || a.rank !== b.rank) return false;
  if (a.cells?.size !== b.cells?.size) return false;
  for (const [column, { value, stamp }] of a.cells ?? []) {
    const other = b.cells!.get(column);
    if (other?.stamp !== stamp || other.value !== value) return false;
  }
  return true;
}
