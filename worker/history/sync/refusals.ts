// Rows that the server would not take. They stay as they are here, and wait for another try, or to be discarded.

import { NULL_CELL } from '../../../src/contract/history/cell.js';
import { merge, type RowState } from '../../../src/contract/history/merge.js';
import { idOf, isStampedAfter, type RowId } from '../../../src/contract/history/read-row.js';
import { stateOfJson, stateToJson } from '../../../src/contract/history/row-json.js';
import {
  DEFAULT_STAMP,
  FIRST_EDIT,
  isSameState,
  latestAllowed,
  latestStamp,
  valuesOf,
} from '../../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Refusal } from '../../../src/contract/sync/wire.js';
import type { Context } from '../context.js';
import { editOf, NO_ROW } from '../edits.js';
import { Placer } from '../placing/placer.js';
import type { StoredRow } from '../row-store.js';
import { ON_SERVER } from './pending-rows.js';
import type { ReadReply } from './read-reply.js';

const { rows, pending, refused } = HISTORY_TABLES;
const PENDING_ROW = `SELECT tbl, key FROM main.${pending} CROSS JOIN main.${rows} USING (seq) WHERE seq = ?`;
const NOTE = `REPLACE INTO main.${refused} VALUES (?, ?, ?, ?)`;
const RETRY = `INSERT OR IGNORE INTO main.${pending}
  SELECT seq FROM main.${refused} CROSS JOIN main.${rows} USING (tbl, key)`;
const LISTED = `SELECT key FROM main.${refused} WHERE tbl = ? AND reason NOT NULL`;
const THEIRS = `SELECT theirs FROM main.${refused} WHERE tbl = ? AND key = ?`;

/** It comes after the reply's rows. A row that has changed since it was sent is left pending. */
export function noteRefusals(
  { connection, store, recorded }: Context,
  sent: number[],
  reply: ReadReply,
): void {
  if (reply.refused.length === 0) return;
  const versions = new Map(reply.rows.map(({ id, state }) => [idOf(id), state]));
  for (const [index, reason] of reply.refused) {
    const [found] = connection.run<[string, string]>(PENDING_ROW, [sent[index] ?? 0]);
    if (!found) continue;
    const row = store.get({ table: found[0], key: found[1] })!;
    const theirs = versions.get(idOf(row));
    // One of a table that is unknown here could be neither listed nor discarded.
    const isListed = recorded.tables.has(row.table) && !isBlameless(row, theirs, reason);
    connection.run(NOTE, [...found, isListed ? reason : null, theirs ? stateToJson(theirs) : null]);
    store.pending!.remove(row.seq);
    store.report(refused);
  }
}

export function retryRefused({ connection, store }: Context): void {
  connection.run(RETRY);
  if (connection.changes > 0) store.report(pending);
}

export function refusedKeys({ connection }: Context, table: string): string[] {
  return connection.run<[string]>(LISTED, [table]).flat();
}

/** Puts the server's version in the place of ours, or none if it has none. */
export function takeTheirs(context: Context, id: RowId): void {
  replace(context, id, theirsOf(context, id));
}

/** A row that a wrong clock has stamped too far ahead becomes an edit, made now, of the server's version. */
export function restamp(context: Context, id: RowId): void {
  const { store } = context;
  const local = store.get(id)!;
  if (!isStampedAfter(local.state, latestAllowed(store.now))) return;
  const theirs = theirsOf(context, id);
  const base = { ...local, state: theirs ?? NO_ROW };
  const edit = editOf(store, id, base, valuesOf(local.state));
  replace(context, id, theirs, edit?.row);
}

function theirsOf({ connection }: Context, { table, key }: RowId): RowState | undefined {
  const [json] = connection.run<[string | null]>(THEIRS, [table, key])[0]!;
  return json === null ? undefined : stateOfJson(JSON.parse(json));
}

/** Unlike any merge, this can take a row's stamps back. */
function replace(
  context: Context,
  id: RowId,
  theirs: RowState | undefined,
  edited?: StoredRow,
): void {
  const { store } = context;
  const [local, pending] = [store.get(id)!, store.pending!];
  const state = theirs ?? NO_ROW;
  // After a restart, the server may no longer have what it had.
  const isInDoubt = pending.remove(local.seq) && theirs !== undefined;
  const placer = new Placer(context, 'arrive');
  pending.heard(id, local, state);
  placer.change(local, edited ?? { ...local, state, own: 0, round: ON_SERVER });
  placer.settle();
  pending.endRefusal(id);
  if (isInDoubt) pending.add(store.get(id)!.seq);
}

/** Whether the user need not hear of it. It has its other tries all the same. */
function isBlameless(row: StoredRow, theirs: RowState | undefined, reason: Refusal): boolean {
  if (reason !== 'read-only' && reason !== 'table') return hasOnlyDefaults(row.state, theirs);
  if (theirs?.life === row.state.life && row.state.rank > theirs.rank) return false;
  return row.round === ON_SERVER || !showsEdit(row, theirs);
}

/** Whether all that ours adds are the defaults of columns that the server's lacks. */
function hasOnlyDefaults(ours: RowState, theirs: RowState | undefined): boolean {
  if (!ours.cells || !theirs) return false;
  const cells = new Map([...ours.cells].filter(([, { stamp }]) => stamp > DEFAULT_STAMP));
  return isSameState(merge(theirs, { ...ours, cells }), theirs);
}

/**
 * Whether ours reads otherwise than theirs, by more than every device makes for itself: what a
 * migration adds, and the NULL of `ON DELETE SET NULL`. A member who may not write has those too.
 */
function showsEdit({ state: ours, own }: StoredRow, theirs: RowState | undefined): boolean {
  if (!ours.cells) return theirs?.cells !== undefined;
  if (!theirs?.cells) return latestStamp(ours) >= FIRST_EDIT;
  return [...ours.cells].some(([column, { value, stamp }]) => {
    const other = theirs.cells!.get(column);
    if (stamp < FIRST_EDIT || other?.value === value) return false;
    return own > 0 || value !== NULL_CELL || stamp - 1 !== other?.stamp;
  });
}
