import type { RowState, Stamp } from '../../src/contract/history/merge.js';
import type { RowId } from '../../src/contract/history/read-row.js';
import type { ConflictReason } from '../../src/contract/history/requests.js';
import { stateOfJson, stateToJson } from '../../src/contract/history/row-json.js';
import { latestStamp } from '../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import type { Connection } from '../sqlite/connection.js';
import type { TransactionStack } from '../statements/transaction-stack.js';
import type { Key } from './recorded-table.js';
import { PendingRows } from './sync/pending-rows.js';

const { settings, rows, lost, checkpoints, versions, sync } = HISTORY_TABLES;
const FIELDS = 'tbl, key, seq, reason, awaits, own, round, base, state';
const SETTINGS = `SELECT exports, has_exchanged, (SELECT seq FROM main.${checkpoints} ORDER BY position DESC LIMIT 1),
  EXISTS (SELECT 1 FROM main.${rows} WHERE reason NOT NULL), EXISTS (SELECT 1 FROM main.${sync})
  FROM main.${settings}`;
const GET = `SELECT ${FIELDS} FROM main.${rows} WHERE tbl = ? AND key = ?`;
const ADD = `INSERT INTO main.${rows} (tbl, key, reason, awaits, own, round, base, state)
  VALUES (?, ?, ?, ?, ?, ?, ?, ?)`;
/** It costs a journal of its own, which a new row can do without. */
const REPLACE = ADD.replace('INSERT', 'REPLACE');
const KEEP = `INSERT INTO main.${versions} VALUES (?, ?, ?, ?, ?, ?)`;
const ASIDE = `SELECT tbl, key FROM main.${rows} INDEXED BY ${rows}_aside WHERE reason NOT NULL`;
const AWAITING = `${ASIDE} AND awaits = ?`;
const RIVALS = `${ASIDE} AND awaits >= 'row ' AND awaits < 'row!'`;
const LOSE = `INSERT INTO main.${lost} VALUES (?, ?, ?, ?)`;

/** A row as it was last merged, with what only this database knows of it. */
export interface StoredRow extends RowId {
  state: RowState;
  /** Counts up with each save of any row. 0 before the first. */
  seq: number;
  /** Why it is set aside, if it is. */
  reason: ConflictReason | null;
  /** What must change before that can end. See `placing/awaits.ts`. */
  awaits: string | null;
  /** The stamp of its latest edit here, or 0. */
  own: Stamp;
  /** How many deltas had been exported at that edit, or `ON_SERVER`. */
  round: number;
  /** The latest stamp that it is known to share with another device. */
  base: Stamp;
}

type Fields = [
  string,
  Key,
  number,
  ConflictReason | null,
  string | null,
  number,
  number,
  number,
  string,
];

/** It is in its table, if that is a recorded one. */
export function isPlaced(row: StoredRow | undefined): row is StoredRow & { reason: null } {
  return row?.state.cells !== undefined && row.reason === null;
}

export function newRow({ table, key }: RowId, state: RowState): StoredRow {
  return { table, key, state, seq: 0, reason: null, awaits: null, own: 0, round: 0, base: 0 };
}

/** The stamped rows, for the length of one call. */
export class RowStore {
  readonly now = Date.now();
  readonly exports: number;
  readonly hasExchanged: boolean;
  /** When the call began. */
  readonly hadRowsAside: boolean;
  /** Undefined in a database that has never synced. */
  readonly pending: PendingRows | undefined;
  /** Of the latest checkpoint, or -1. */
  readonly #checkpointSeq: number;

  constructor(
    private readonly connection: Connection,
    private readonly stack: TransactionStack,
  ) {
    const [exports, hasExchanged, seq, hasAside, syncs] =
      connection.run<[number, number, number | null, number, number]>(SETTINGS)[0]!;
    this.exports = exports;
    this.hasExchanged = hasExchanged === 1;
    this.hadRowsAside = hasAside === 1;
    this.pending = syncs ? new PendingRows(connection, (table) => this.report(table)) : undefined;
    this.#checkpointSeq = seq ?? -1;
  }

  get({ table, key }: RowId): StoredRow | undefined {
    const [fields] = this.connection.run<Fields>(GET, [table, key]);
    if (!fields) return undefined;
    const [, , seq, reason, awaits, own, round, base, json] = fields;
    return {
      table,
      key,
      seq,
      reason,
      awaits,
      own,
      round,
      base,
      state: stateOfJson(JSON.parse(json)),
    };
  }

  /** `before` is what is stored now. Gives the row as it is stored from here on. */
  save(before: StoredRow | undefined, row: StoredRow): StoredRow {
    const { connection } = this;
    const { table, key, reason, awaits, own, round, base, state } = row;
    connection.onBusy();
    connection.run(before ? REPLACE : ADD, [
      table,
      key,
      reason,
      awaits,
      own,
      round,
      base,
      stateToJson(state),
    ]);
    const seq = connection.lastInsertRowId as number;
    if (before && before.seq <= this.#checkpointSeq) this.#keepVersion(before, seq);
    if (reason ?? before?.reason) this.report(rows);
    const saved = { ...row, seq };
    this.pending?.saved(before, saved);
    return saved;
  }

  /** No write has added this row, so going back to an earlier checkpoint must not remove it. */
  backdate(row: StoredRow): void {
    if (this.#checkpointSeq >= 0) this.#keepVersion({ ...row, seq: 0 }, row.seq);
  }

  /** The row as an edit made here leaves it. */
  edited(id: RowId, before: StoredRow | undefined, state: RowState): StoredRow {
    const row = before ?? newRow(id, state);
    const base = before && !this.isUnsent(before) ? latestStamp(before.state) : row.base;
    return { ...row, state, own: latestStamp(state), round: this.exports, base };
  }

  /** It has been edited here since the last export, and no server has that. */
  isUnsent({ own, round }: StoredRow): boolean {
    return own > 0 && round === this.exports;
  }

  /** The rows that are set aside: all, or those that wait for this. */
  aside(awaits?: string): RowId[] {
    const found =
      awaits === undefined
        ? this.connection.run<[string, Key]>(ASIDE)
        : this.connection.run<[string, Key]>(AWAITING, [awaits]);
    return found.map(([table, key]) => ({ table, key }));
  }

  /** Those that wait for a change to their rival. */
  rivalsAside(): RowId[] {
    return this.connection.run<[string, Key]>(RIVALS).map(([table, key]) => ({ table, key }));
  }

  /** Keeps a version that a merge has done away with, until the application discards it. */
  lose({ table, key, state }: StoredRow, reason: ConflictReason): void {
    this.connection.run(LOSE, [table, key, reason, stateToJson(state)]);
    this.report(lost);
  }

  /**
   * Tells live queries of a change to one of history's own tables. For the stamped rows that is
   * only done when the list of conflicts changes, so that it is not read again with each write.
   */
  report(table: string): void {
    this.stack.report.add(`main.${table}`, {});
  }

  #keepVersion({ table, key, seq, reason, state }: StoredRow, until: number): void {
    this.connection.run(KEEP, [
      table,
      key,
      seq,
      until,
      Number(reason !== null),
      stateToJson(state),
    ]);
  }
}
