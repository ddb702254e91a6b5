// Rows that have arrived, and that a trigger of the application's will not let be merged: it forbids a
// delete, or rolls back. They wait here, so that the cursor can pass them.

import type { ArrivedRow } from '../../../src/contract/history/read-row.js';
import { stateOfJson, stateToJson } from '../../../src/contract/history/row-json.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Context } from '../context.js';
import { mergeRows } from './incoming.js';

const { inbox } = HISTORY_TABLES;
const PUT = `REPLACE INTO main.${inbox} (tbl, key, state) VALUES (?, ?, ?)`;
const ALL = `SELECT tbl, key, state FROM main.${inbox} ORDER BY rowid`;
const REMOVE = `DELETE FROM main.${inbox} WHERE tbl = ? AND key = ?`;
const EXPLAIN = `UPDATE main.${inbox} SET hindrance = ?1 WHERE tbl = ?2 AND key = ?3 AND hindrance IS NOT ?1`;

export function putInInbox({ connection, store }: Context, rows: ArrivedRow[]): void {
  for (const { id, state } of rows) {
    connection.run(PUT, [id.table, id.key, stateToJson(state)]);
    // To push ours would only bring this back. The merge will tell whether it is pending.
    const local = store.get(id);
    if (local) store.pending!.remove(local.seq);
  }
}

export function readInbox({ connection }: Context): ArrivedRow[] {
  return connection
    .run<[string, string, string]>(ALL)
    .map(([table, key, json]) => ({ id: { table, key }, state: stateOfJson(JSON.parse(json)) }));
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
