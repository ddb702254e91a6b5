// Rows that the server would not take. They stay as they are here, and wait for another try, or to be discarded.

import { NULL_CELL } from '../../../src/contract/history/cell.js';
import type { RowState } from '../../../src/contract/history/merge.js';
import { idOf, type RowId } from '../../../src/contract/history/read-row.js';
import { stateOfJson, stateToJson } from '../../../src/contract/history/row-json.js';
import { FIRST_EDIT, latestStamp } from '../../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Context } from '../context.js';
import { NO_ROW } from '../edits.js';
import { Placer } from '../placing/placer.js';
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
  { connection, store }: Context,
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
    const isExpected =
      (reason === 'read-only' || reason === 'table') && !hasEdit(row.state, theirs);
    connection.run(NOTE, [
      ...found,
      isExpected ? null : reason,
      theirs ? stateToJson(theirs) : null,
    ]);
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
  const { connection, store } = context;
  const [json] = connection.run<[string | null]>(THEIRS, [id.table, id.key])[0]!;
  const state = json === null ? NO_ROW : stateOfJson(JSON.parse(json));
  const local = store.get(id)!;
  const placer = new Placer(context, 'arrive');
  store.pending!.heard(id, local, state);
  placer.change(local, { ...local, state, own: 0 });
  placer.settle();
}

/**
 * Whether ours holds more than every device makes for itself: what a migration adds, and the NULL
 * of `ON DELETE SET NULL`. A member who may not write has those too, and has done nothing wrong.
 */
function hasEdit(ours: RowState, theirs: RowState | undefined): boolean {
  if (ours.life !== theirs?.life) return latestStamp(ours) >= FIRST_EDIT;
  if (!ours.cells || !theirs.cells || ours.rank !== theirs.rank) return true;
  return [...ours.cells].some(([column, { value, stamp }]) => {
    const other = theirs.cells!.get(column);
    if (stamp < FIRST_EDIT || (other?.stamp === stamp && other.value === value)) return false;
    return value !== NULL_CELL || stamp - 1 !== other?.stamp;
  });
}
