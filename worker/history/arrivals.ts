// What becomes of a row that arrives, beside the version that is here.

import { merge, type RowState } from '../../src/contract/history/merge.js';
import type { ArrivedRow } from '../../src/contract/history/read-row.js';
import type { ConflictPolicy, ConflictReason } from '../../src/contract/history/requests.js';
import {
  differences,
  FIRST_EDIT,
  isSameState,
  latestStamp,
  stampAfter,
  valuesOf,
  withLife,
  withValues,
} from '../../src/contract/history/stamps.js';
import type { Placer } from './placing/placer.js';
import { newRow, type RowStore, type StoredRow } from './row-store.js';
import { ON_SERVER } from './sync/pending-rows.js';

/** Says whether it brought anything new. */
export function receive(
  store: RowStore,
  placer: Placer,
  local: StoredRow | undefined,
  { id, state: incoming }: ArrivedRow,
  policy: ConflictPolicy,
  isFromServer = false,
): boolean {
  const round = isFromServer ? ON_SERVER : 0;
  const base = Math.max(local?.base ?? 0, latestStamp(incoming));
  if (!local) {
    placer.change(undefined, { ...newRow(id, incoming), base, round });
    return true;
  }
  const merged = merge(local.state, incoming);
  if (policy !== 'latest' && haveBothChanged(store, local, incoming)) {
    const values = valuesOf(policy === 'local' ? local.state : incoming);
    const stamp = stampAfter(merged, store.now);
    const state =
      values && merged.cells ? withValues(merged, values, stamp) : withLife(merged, values, stamp);
    placer.change(local, { ...store.edited(id, local, state), base });
    return true;
  }
  if (isSameState(merged, local.state)) return false;
  const reason = whatIsLost(store, local, merged);
  if (reason) store.lose(local, reason);
  const isSameLife = merged.life === local.state.life;
  const own = isSameLife ? local.own : 0;
  const keepsRound = own > 0 || (isSameLife && isFromServer);
  placer.change(local, {
    ...local,
    state: merged,
    base,
    own,
    round: keepsRound ? local.round : round,
  });
  return true;
}

/** Whether a merge does away with values that whoever caused that had not seen. */
export function whatIsLost(
  store: RowStore,
  local: StoredRow,
  merged: RowState,
): ConflictReason | undefined {
  const { state, own } = local;
  if (!state.cells) return undefined;
  if (merged.cells && differences(merged, valuesOf(state)!).size === 0) return undefined;
  if (merged.cells && merged.life === state.life) {
    // Two inserts in one millisecond, or two rows from before recording began, share a life.
    const isReplaced = [...state.cells].some(([column, { value, stamp }]) => {
      const other = merged.cells!.get(column)!;
      return stamp === state.life && other.stamp === stamp && other.value !== value;
    });
    return isReplaced ? 'replaced' : undefined;
  }
  if (merged.cells && merged.seen < state.life) return 'replaced';
  const wasSeen =
    merged.seen === latestStamp(state) || (own <= merged.seen && !store.isUnsent(local));
  if (own === 0 || wasSeen) return undefined;
  return merged.cells ? 'replaced' : 'deleted';
}

function haveBothChanged(store: RowStore, local: StoredRow, incoming: RowState): boolean {
  const { state, own, base } = local;
  const [ours, theirs] = [valuesOf(state), valuesOf(incoming)];
  if (ours && theirs ? differences(state, theirs).size === 0 : ours === theirs) return false;
  const hasOurEdit = incoming.seen >= own ? incoming.seen === own : editsOf(incoming).includes(own);
  const isChangedHere = hasLaterEdit(state, incoming) || (store.isUnsent(local) && !hasOurEdit);
  // An edit of theirs that is earlier than ours shows only by being later than all that was shared.
  const known = new Set(editsOf(state));
  const isChangedThere =
    hasLaterEdit(incoming, state) ||
    (own > 0 && editsOf(incoming).some((stamp) => stamp > base && !known.has(stamp)));
  return isChangedHere && isChangedThere;
}

/** Whether `a` holds a write that `b` lacks. What a migration has filled in is none. */
function hasLaterEdit(a: RowState, b: RowState): boolean {
  if (a.life !== b.life) return a.life > b.life || latestEdit(a) > b.seen;
  if (!a.cells || !b.cells) return !a.cells;
  return [...a.cells].some(
    ([column, { stamp }]) => stamp >= FIRST_EDIT && stamp > (b.cells!.get(column)?.stamp ?? 0),
  );
}

function editsOf({ life, cells }: RowState): number[] {
  const stamps = [life, ...Array.from(cells?.values() ?? [], ({ stamp }) => stamp)];
  return stamps.filter((stamp) => stamp >= FIRST_EDIT);
}

/** Of a deleted row, none: a later life has undone the delete. */
function latestEdit(state: RowState): number {
  return state.cells ? editsOf(state).reduce((a, b) => Math.max(a, b), 0) : 0;
}
