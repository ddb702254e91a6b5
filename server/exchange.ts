// One push and pull, the same on every store.

import { merge, type RowState } from '../src/contract/history/merge.js';
import { idOf, type RowId } from '../src/contract/history/read-row.js';
import { stateOfJson, stateToJson } from '../src/contract/history/row-json.js';
import { isSameState } from '../src/contract/history/stamps.js';
import {
  MAX_EDITED_ROW_BYTES,
  MAX_ROW_BYTES,
  rowToJson,
  type TextRow,
} from '../src/contract/sync/wire.js';
import { hexOf } from '../src/contract/values/hex.js';
import type { Commit, Cursor, Offer, OfferedRow, Outcome } from './store.js';

/** A cursor from before so many commits means a full exchange. */
export const KEPT_COMMITS = 10_000;
const PAGE_ROWS = 2_000;
const PAGE_BYTES = 2 ** 20;

/** Rows are numbered in the order in which they were last changed. */
export interface NumberedRow extends TextRow {
  seq: number;
}

/** One space in a store. A limit in bytes is passed by the last row that is read, so there is always one. */
export interface SpaceTables {
  /** Its last commit and row number, and in the same snapshot whether it has had this commit. */
  head(commit: Commit): Promise<{ head: Cursor; isKnown: boolean }>;
  /** The state of each, or null. It ends early at the limit. */
  read(ids: RowId[], maxBytes: number): Promise<(string | null)[]>;
  /** Stores the rows and the new head, and forgets the commit that is `KEPT_COMMITS` before it. */
  write(rows: NumberedRow[], head: Cursor): Promise<void>;
  /** In order, the rows after one number and up to another. `isCut`: a limit was reached. */
  page(
    after: number,
    upTo: number,
    maxRows: number,
    maxBytes: number,
  ): Promise<{ rows: NumberedRow[]; isCut: boolean }>;
}

/** If so, its exchange needs a transaction that has the space to itself. Otherwise it needs none. */
export function mayWrite({ rows }: Offer): boolean {
  return rows.some(({ state }) => state !== undefined);
}

export async function exchange(tables: SpaceTables, { cursor, rows }: Offer): Promise<Outcome> {
  const { head, isKnown } = await tables.head(cursor);
  const isAhead = cursor.seq > head.seq || cursor.number > head.number;
  const isRestart = isAhead || !(isKnown || cursor.number === 0);
  const stored = rows.length > 0 ? await tables.read(rows, PAGE_BYTES) : [];
  const { returned, changed, tooLarge } = mergeAll(rows, stored);

  let next = head;
  if (changed.length > 0) {
    const token = hexOf(crypto.getRandomValues(new Uint8Array(12)));
    next = { number: head.number + 1, token, seq: head.seq + changed.length };
    await tables.write(
      changed.map((row, at) => ({ ...row, seq: head.seq + 1 + at })),
      next,
    );
  }

  // What was just written lies past the old head, and goes back anyway. So the cursor can pass it.
  const after = isRestart ? 0 : cursor.seq;
  const page =
    after < head.seq ? await tables.page(after, head.seq, PAGE_ROWS, PAGE_BYTES) : undefined;
  const remaining = page?.isCut ? head.seq - page.rows.at(-1)!.seq : 0;
  for (const row of page?.rows ?? []) returned.set(idOf(row), row);
  return {
    cursor: remaining > 0 ? { ...next, seq: head.seq - remaining } : next,
    isRestart,
    remaining,
    taken: stored.length,
    tooLarge,
    rows: [...returned.values()],
  };
}

function mergeAll(
  offered: OfferedRow[],
  stored: (string | null)[],
): { returned: Map<string, TextRow>; changed: TextRow[]; tooLarge: number[] } {
  const [returned, changed] = [new Map<string, TextRow>(), new Map<string, TextRow>()];
  const tooLarge: number[] = [];
  for (const [index, found] of stored.entries()) {
    const { table, key, state } = offered[index]!;
    const id = idOf({ table, key });
    const before = returned.get(id)?.state ?? found;
    if (before !== null) returned.set(id, { table, key, state: before });
    const merged = state === undefined ? undefined : mergedOf(before, state);
    if (!merged) continue;
    const row = { table, key, state: merged.state };
    if (isLargerThan(rowToJson(row), merged.maxBytes)) tooLarge.push(index);
    else for (const rows of [returned, changed]) rows.set(id, row);
  }
  return { returned, changed: [...changed.values()], tooLarge };
}

/** Undefined if the offer brings nothing new. */
function mergedOf(
  stored: string | null,
  offered: string,
): { state: string; maxBytes: number } | undefined {
  if (stored === null) return { state: offered, maxBytes: MAX_ROW_BYTES };
  if (stored === offered) return undefined;
  const before = stateOfJson(JSON.parse(stored));
  const merged = merge(before, stateOfJson(JSON.parse(offered)));
  if (isSameState(merged, before)) return undefined;
  return { state: stateToJson(merged), maxBytes: limitFor(before, merged) };
}

/** A row at the limit may lack a column that a device has. What that takes must leave room for edits. */
function limitFor(before: RowState, merged: RowState): number {
  if (!merged.cells) return MAX_EDITED_ROW_BYTES;
  if (merged.life !== before.life) return MAX_ROW_BYTES;
  const hasNewColumns = merged.cells.size !== before.cells?.size;
  return hasNewColumns ? (MAX_ROW_BYTES + MAX_EDITED_ROW_BYTES) / 2 : MAX_EDITED_ROW_BYTES;
}

function isLargerThan(text: string, bytes: number): boolean {
  return text.length * 3 > bytes && new TextEncoder().encode(text).length > bytes;
}
