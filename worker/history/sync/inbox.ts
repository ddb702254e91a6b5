// Rows that have arrived, and that a trigger of the application's will not let be merged: it forbids a
// delete, or rolls back. They wait here, so that the cursor can pass them.

import { merge, type RowState } from '../../../src/contract/history/merge.js';
import type { ArrivedRow } from '../../../src/contract/history/read-row.js';
import { stateOfJson, stateToJson } from '../../../src/contract/history/row-json.js';
import { isSameState } from '../../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Context } from '../context.js';
import { mergeRows } from './incoming.js';

const { inbox } = HISTORY_TABLES;
const PUT = `REPLACE INTO main.${inbox} (tbl, key, state) VALUES (?, ?, ?)`;
const WAITING = `SELECT tbl, key, state FROM main.${inbox} WHERE ? OR hindrance IS NULL ORDER BY rowid`;
const HAS_ANY = `SELECT 1 FROM main.${inbox} LIMIT 1`;
const STATE = `SELECT state FROM main.${inbox} WHERE tbl = ? AND key = ?`;
const REMOVE = `DELETE FROM main.${inbox} WHERE tbl = ? AND key = ?`;
const EXPLAIN = `UPDATE main.${inbox} SET hindrance = ?1 WHERE tbl = ?2 AND key = ?3 AND hindrance IS NOT ?1`;

export function putInInbox({ connection, store }: Context, rows: ArrivedRow[]): void {
  for (const { id, state } of rows) {
    connection.run(PUT, [id.table, id.key, stateToJson(state)]);
    // To push what the server has would only bring this back.
    const local = store.get(id);
    if (local && holds(state, local.state)) store.pending!.remove(local.seq);
  }
}

/** All of it, or the rows that have not had their try, since a failure has cut that short. */
export function readInbox({ connection }: Context, isAll: boolean): ArrivedRow[] {
  return connection
    .run<[string, string, string]>(WAITING, [Number(isAll)])
    .map(([table, key, json]) => ({ id: { table, key }, state: stateOfJson(JSON.parse(json)) }));
}

/** Merges rows that have just arrived. An earlier version of one need wait no longer. */
export function mergePastInbox(context: Context, rows: ArrivedRow[]): void {
  const { connection, store } = context;
  mergeRows(context, rows);
  if (rows.length === 0 || connection.run(HAS_ANY).length === 0) return;
  for (const { id, state } of rows) {
    const [waiting] = connection.run<[string]>(STATE, [id.table, id.key]);
    if (!waiting || !holds(state, stateOfJson(JSON.parse(waiting[0])))) continue;
    connection.run(REMOVE, [id.table, id.key]);
    store.report(inbox);
  }
}

export function mergeFromInbox(context: Context, rows: ArrivedRow[]): void {
  for (const { id } of rows) context.connection.run(REMOVE, [id.table, id.key]);
  context.store.report(inbox);
  mergeRows(context, rows);
}

export function noteHindrance(
  { connection, store }: Context,
  { id }: ArrivedRow,
  why: string,
): void {
  connection.run(EXPLAIN, [why, id.table, id.key]);
  store.report(inbox);
}

/** Whether `other` would bring it nothing new. */
function holds(state: RowState, other: RowState): boolean {
  return isSameState(merge(state, other), state);
}
