import type { RowState } from '../../src/contract/history/merge.js';
import type { RowId } from '../../src/contract/history/read-row.js';
import {
  differences,
  stampAfter,
  valuesOf,
  withLife,
  withValues,
  type Values,
} from '../../src/contract/history/stamps.js';
import type { RowStore, StoredRow } from './row-store.js';
import type { Change } from './steps.js';

/** A write made here, to one row. */
export interface Edit {
  row: StoredRow;
  change: Change;
}

/**
 * Stamps what it takes to give a row these values, or to delete it. Undefined if that is nothing.
 * `current` is the state that the edit starts from, which is the stored one unless given.
 */
export function editOf(
  store: RowStore,
  { table, key }: RowId,
  stored: StoredRow | undefined,
  values: Values | undefined,
  current: RowState | undefined = stored?.state,
): Edit | undefined {
  const stamp = stampAfter(stored?.state, store.now);
  const edit = (state: RowState, before?: Values, after?: Values): Edit => ({
    row: store.edited({ table, key }, stored, state),
    change: { table, key, before, after },
  });
  if (!current?.cells)
    return values && edit(withLife(stored?.state, values, stamp), undefined, values);
  if (!values) return edit(withLife(current, undefined, stamp), valuesOf(current));
  const after = differences(current, values);
  if (after.size === 0) return undefined;
  const before = new Map(
    [...after.keys()].flatMap((column) => {
      const cell = current.cells!.get(column);
      return cell ? [[column, cell.value] as const] : [];
    }),
  );
  return edit(withValues(current, after, stamp), before, after);
}

/** Stands for `current` where the user sees no row, though one may be set aside. */
export const NO_ROW: RowState = { life: 0, seen: 0, rank: 0, cells: undefined };
