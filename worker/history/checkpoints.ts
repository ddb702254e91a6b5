// A checkpoint is a place in the order in which rows are saved. A row's first save after it keeps the
// version that it replaces (`row-store.ts`).

import { DatabaseError, historyConflictError } from '../../src/contract/errors.js';
import { merge, type RowState } from '../../src/contract/history/merge.js';
import type { RowId } from '../../src/contract/history/read-row.js';
import type { Checkpoint } from '../../src/contract/history/requests.js';
import { stateOfJson, stateToJson } from '../../src/contract/history/row-json.js';
import { valuesOf } from '../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import { hexOf } from '../../src/contract/values/hex.js';
import type { Context } from './context.js';
import { editOf } from './edits.js';
import { Placer } from './placing/placer.js';
import { isPlaced } from './row-store.js';
import type { StepWriter } from './steps.js';

const { rows, checkpoints, versions } = HISTORY_TABLES;
const ADD = `INSERT INTO main.${checkpoints} (id, label, created_at, seq, can_restore)
  VALUES (?, ?, ?, (SELECT coalesce(max(seq), 0) FROM main.${rows}), 1)`;
const FIND = `SELECT seq, can_restore FROM main.${checkpoints} WHERE id = ?`;
const DROP = `DELETE FROM main.${checkpoints} WHERE id = ?`;
const FREE = `DELETE FROM main.${versions} AS v
  WHERE NOT EXISTS (SELECT 1 FROM main.${checkpoints} AS c WHERE c.seq >= v.seq AND c.seq < v.until)`;
const SINCE = `SELECT tbl, key FROM main.${rows} WHERE seq > ? ORDER BY seq`;
const VERSION = `SELECT was_aside, state FROM main.${versions}
  WHERE tbl = ?1 AND key = ?2 AND until > ?3 AND seq <= ?3 ORDER BY until LIMIT 1`;
const VERSIONS = `SELECT rowid, state FROM main.${versions} WHERE tbl = ? AND key = ?`;
const SET_VERSION = `UPDATE main.${versions} SET state = ? WHERE rowid = ?`;

export function addCheckpoint({ connection, store }: Context, label: string | null): Checkpoint {
  // Random, so that no id that outlives its database can name another's checkpoint.
  const id = hexOf(crypto.getRandomValues(new Uint8Array(8)));
  connection.run(ADD, [id, label, store.now]);
  store.report(checkpoints);
  return { id, label, createdAt: store.now };
}

export function findCheckpoint(
  { connection }: Context,
  id: string,
): { seq: number; canRestore: boolean } {
  const [found] = connection.run<[number, number]>(FIND, [id]);
  if (found) return { seq: found[0], canRestore: found[1] === 1 };
  throw new DatabaseError(
    'INVALID_ARGUMENT',
    'This database has no checkpoint of that id: it was dropped, an import has replaced the ' +
      "database, or it is another device's. db.history.checkpoints() lists those that there are.",
  );
}

export function dropCheckpoint(context: Context, id: string): void {
  findCheckpoint(context, id);
  context.connection.run(DROP, [id]);
  context.connection.run(FREE);
  context.store.report(checkpoints);
}

/** What a migration puts in a row's new columns, its kept versions get too, for a restore to go back to. */
export function fillVersions(
  { connection }: Context,
  { table, key }: RowId,
  cells: RowState['cells'],
): void {
  for (const [rowid, json] of connection.run<[number, string]>(VERSIONS, [table, key])) {
    const state = stateOfJson(JSON.parse(json));
    connection.run(SET_VERSION, [stateToJson(merge(state, { ...state, cells })), rowid]);
  }
}

/** Gives every recorded row the values that it had then, as a new write. */
export function restoreCheckpoint(
  context: Context,
  id: string,
  step: StepWriter | undefined,
): void {
  const { connection, store, recorded } = context;
  const { seq, canRestore } = findCheckpoint(context, id);
  if (!canRestore) {
    throw historyConflictError(
      'since this checkpoint, recorded values or columns were changed by a migration, which its ' +
        'rows have not had. Restore a later one',
    );
  }
  const placer = new Placer(context, 'forceful');
  for (const [table, key] of connection.run<[string, string]>(SINCE, [seq])) {
    if (!recorded.tables.has(table)) continue;
    const stored = store.get({ table, key })!;
    const [version] = connection.run<[number, string]>(VERSION, [table, key, seq]);
    const values = version && valuesOf(stateOfJson(JSON.parse(version[1])));
    const wasPlaced = version?.[0] === 0;
    const edit = editOf(store, stored, stored, values);
    if (edit) placer.change(stored, edit.row, wasPlaced);
    else if (values && wasPlaced) placer.wish(stored);
    // What was hidden, before or after, is nothing that an undo could be asked to fit in.
    const isSeen = (!values || wasPlaced) && (isPlaced(stored) || !stored.state.cells);
    if (edit && isSeen) step?.add(edit.change);
  }
  step?.end();
  placer.settle();
}
