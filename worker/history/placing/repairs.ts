// The two writes that a row may need before it can fit. Each is the least that will do, so that any
// real edit beats it, and every device makes the same.

import { NULL_CELL } from '../../../src/contract/history/cell.js';
import { DEFAULT_STAMP, withValues } from '../../../src/contract/history/stamps.js';
import type { StoredRow } from '../row-store.js';
import type { Family } from './family.js';

/** A row from a device that lacks a column gets its default, which then travels like any value. */
export function withDefaults(family: Family, row: StoredRow): StoredRow {
  const table = family.tableOf(row);
  const { cells } = row.state;
  const missing = cells ? table.columns.filter(({ name }) => !cells.has(name)) : [];
  if (missing.length === 0) return row;
  const values = new Map(missing.map((column) => [column.name, table.defaultOf(column)]));
  return { ...row, state: withValues(row.state, values, DEFAULT_STAMP) };
}

/** `ON DELETE SET NULL`, for a parent that is known to be deleted, and has not just yet to arrive. */
export function withDeletedParentsNulled(family: Family, row: StoredRow): StoredRow {
  let { state } = row;
  for (const reference of family.referencesOf(row)) {
    if (!reference.key.setsNull || family.placedParent(reference)) continue;
    const parent = family.storedParent(reference);
    if (!parent || parent.state.cells) continue;
    for (const column of reference.key.from) {
      const cell = state.cells!.get(column);
      if (cell) state = withValues(state, new Map([[column, NULL_CELL]]), cell.stamp + 1);
    }
  }
  return state === row.state ? row : { ...row, state };
}
