// A row is pending from when it changes here until the server has it as it is. `RowStore` tells of each save.

import type { RowState } from '../../../src/contract/history/merge.js';
import { idOf, type RowId } from '../../../src/contract/history/read-row.js';
import { stateToJson } from '../../../src/contract/history/row-json.js';
import { isSameState } from '../../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Connection } from '../../sqlite/connection.js';

/** The `round` of a row that a server has given or taken, and that no edit or delta has changed since. */
export const ON_SERVER = -1;

const { pending, refused, inbox, rows } = HISTORY_TABLES;
const ADD = `INSERT OR IGNORE INTO main.${pending} VALUES (?)`;
const REMOVE = `DELETE FROM main.${pending} WHERE seq = ?`;
const MARK_SENT = `UPDATE main.${rows} SET round = ${ON_SERVER} WHERE seq = ?`;
const AMONG = 'seq IN (SELECT value FROM json_each(?))';
const MARK_ALL_SENT = `UPDATE main.${rows} SET round = ${ON_SERVER} WHERE ${AMONG}`;
const OF_THOSE = `(tbl, key) IN (SELECT tbl, key FROM main.${rows} WHERE ${AMONG})`;
const HAS_REFUSALS = `SELECT EXISTS (SELECT 1 FROM main.${refused})`;
const END_REFUSAL = `DELETE FROM main.${refused} WHERE tbl = ? AND key = ?`;
const NOTE_THEIRS = `UPDATE main.${refused} SET theirs = ? WHERE tbl = ? AND key = ?`;

/** As much of a `StoredRow` as matters here. */
interface Row extends RowId {
  seq: number;
  state: RowState;
  round: number;
}

/** For the length of one call. */
export class PendingRows {
  /** The server's versions, of the rows that this call has heard of. */
  readonly #theirs = new Map<string, RowState>();
  #hasRefusals: boolean | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly report: (table: string) => void,
  ) {}

  /** The server has this version of a row, which is about to be merged into `local`. */
  heard(id: RowId, local: Row | undefined, theirs: RowState): void {
    this.#theirs.set(idOf(id), theirs);
    if (!local) return;
    if (isSameState(local.state, theirs)) {
      this.remove(local.seq);
      return this.#confirm(local);
    }
    this.add(local.seq);
    if (this.#anyRefusals())
      this.connection.run(NOTE_THEIRS, [stateToJson(theirs), id.table, id.key]);
  }

  /** The server has these rows just as they are. */
  confirmAll(seqs: number[]): void {
    const { connection } = this;
    const list = [JSON.stringify(seqs)];
    connection.run(MARK_ALL_SENT, list);
    for (const table of [pending, refused, inbox]) {
      connection.run(
        `DELETE FROM main.${table} WHERE ${table === pending ? AMONG : OF_THOSE}`,
        list,
      );
      if (connection.changes > 0) this.report(table);
    }
  }

  saved(before: Row | undefined, row: Row): void {
    const wasPending = before !== undefined && this.remove(before.seq);
    const theirs = this.#theirs.size > 0 ? this.#theirs.get(idOf(row)) : undefined;
    if (theirs && isSameState(theirs, row.state)) return this.#confirm(row);
    if (wasPending || !before || !isSameState(before.state, row.state)) this.add(row.seq);
    if (before && this.#anyRefusals()) this.report(refused);
  }

  /** Says whether it was pending. */
  remove(seq: number): boolean {
    this.connection.run(REMOVE, [seq]);
    const wasPending = this.connection.changes > 0;
    if (wasPending) this.report(pending);
    return wasPending;
  }

  add(seq: number): void {
    this.connection.run(ADD, [seq]);
    this.report(pending);
  }

  endRefusal({ table, key }: RowId): void {
    if (!this.#anyRefusals()) return;
    this.connection.run(END_REFUSAL, [table, key]);
    if (this.connection.changes > 0) this.report(refused);
  }

  #confirm(row: Row): void {
    if (row.round !== ON_SERVER) this.connection.run(MARK_SENT, [row.seq]);
    this.endRefusal(row);
  }

  #anyRefusals(): boolean {
    return (this.#hasRefusals ??= this.connection.run<[number]>(HAS_REFUSALS)[0]![0] === 1);
  }
}
