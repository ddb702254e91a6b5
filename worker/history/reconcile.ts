// Brings the records in line with the tables by a look at every row, where a list of the touched keys
// will not do: when recording begins, after a change to the schema, and in a file that is imported.

import { DatabaseError } from '../../src/contract/errors.js';
import type { Cell } from '../../src/contract/history/cell.js';
import {
  beats,
  merge,
  type RowState,
  type Stamp,
  type StampedCell,
} from '../../src/contract/history/merge.js';
import type { RowId } from '../../src/contract/history/read-row.js';
import {
  DEFAULT_STAMP,
  FIRST_EDIT,
  FIRST_LIFE,
  isSameState,
  stampAfter,
  withLife,
} from '../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import { foldName } from '../../src/contract/values/identifier.js';
import { whatIsLost } from './arrivals.js';
import { checkNoNullKey } from './capture.js';
import { fillVersions } from './checkpoints.js';
import type { Context } from './context.js';
import { Placer } from './placing/placer.js';
import type { Key, RecordedTable } from './recorded-table.js';
import { isPlaced, newRow, type StoredRow } from './row-store.js';
import { listingOf, readList, writeListing, type ListedTable } from './table-list.js';
import type { Touched } from './touched-rows.js';

const { recorded, rows, lost, steps, checkpoints, versions, pending } = HISTORY_TABLES;
const ALIVE = `SELECT key FROM main.${rows} WHERE tbl = ? AND reason IS NULL AND json_array_length(state) > 3`;
/** The numbers of the last rows, if those are removed, are given out again. */
const REWIND = `UPDATE main.${checkpoints} SET seq = min(seq, (SELECT coalesce(max(seq), 0) FROM main.${rows}))`;

/** What has made the tables differ from their records. */
export type Cause =
  /** The user's write. Its edits are left to `capture`. */
  | { kind: 'write' }
  /** Every device does the same to its own rows, so none of it is an edit. */
  | { kind: 'migration'; version: number; isLast: boolean }
  /** Some other program, in a file that is imported. */
  | { kind: 'file' };

export class Reconciling {
  readonly #edits: Touched = new Map();
  /** Rows whose records win over what their tables hold. They are placed once all have been read. */
  readonly #overruled: [id: RowId, state: RowState][] = [];
  #hasRewritten = false;

  constructor(
    private readonly context: Context,
    private readonly cause: Cause,
  ) {}

  /** Looks at the tables that are new to the list, have other columns, or `mayDiffer`. Gives the edits. */
  compare(mayDiffer: (table: RecordedTable) => boolean): Touched {
    const { context, cause } = this;
    const { connection, store } = context;
    const list = readList(connection);
    for (const [name, listed] of list) {
      const table = context.recorded.tables.get(name);
      if (table && table.key.map(({ name }) => name).join() === listed.key.map(foldName).join())
        continue;
      if (table) this.#noteRewrite(listed.name, 'has another primary key');
      else this.#noteRewrite(listed.name, 'was dropped or renamed, or lost its primary key');
      for (const own of [recorded, rows, lost, versions])
        connection.run(`DELETE FROM main.${own} WHERE tbl = ?`, [name]);
      connection.run(REWIND);
      connection.runOnce(
        `DELETE FROM main.${pending} WHERE seq NOT IN (SELECT seq FROM main.${rows})`,
      );
      list.delete(name);
    }
    for (const [name, table] of context.recorded.tables) {
      const listed = list.get(name);
      const known = listed?.columns.map(foldName);
      const added = table.columns.flatMap(({ name }) =>
        known && !known.includes(name) ? name : [],
      );
      const dropped =
        known?.filter((column) => !table.columns.some(({ name }) => name === column)) ?? [];
      const fresh = [...(cause.kind === 'migration' ? (listed?.fresh ?? []) : []), ...added];
      if (dropped.length > 0) this.#dropColumns(table, dropped);
      if (!listed || added.length > 0 || mayDiffer(table))
        this.#compareTable(table, listed, fresh, added);
      const listing = listingOf(table, cause.kind === 'migration' && !cause.isLast ? fresh : []);
      if (JSON.stringify(listing) !== JSON.stringify(listed))
        writeListing(connection, name, listing);
    }
    // What steps and checkpoints hold has not had the change.
    if (this.#hasRewritten) {
      connection.runOnce(`DELETE FROM main.${steps}`);
      connection.runOnce(`UPDATE main.${checkpoints} SET can_restore = 0`);
    }
    for (const own of Object.values(HISTORY_TABLES)) store.report(own);
    return this.#edits;
  }

  /** It must wait until the edits are captured, since it goes by the records. */
  place(): void {
    const { store } = this.context;
    const placer = new Placer(this.context, 'arrive');
    for (const [id, state] of this.#overruled) {
      const before = store.get(id)!;
      placer.change(before, { ...before, state: merge(before.state, state) });
    }
    placer.retryAll();
    placer.settle();
  }

  /** A later migration's value beats an earlier one's, and any edit beats both. */
  get #fillStamp(): Stamp {
    const version = this.cause.kind === 'migration' ? this.cause.version : 0;
    return Math.min(FIRST_LIFE + 1 + version, FIRST_EDIT - 1);
  }

  #compareTable(
    table: RecordedTable,
    listed: ListedTable | undefined,
    fresh: string[],
    added: string[],
  ): void {
    const { connection, store } = this.context;
    checkNoNullKey(table);
    const defaults = new Map(
      table.columns.flatMap((column) =>
        added.includes(column.name) ? [[column.name, table.defaultOf(column)]] : [],
      ),
    );
    const absent = new Set(connection.run<[Key]>(ALIVE, [table.name]).flat());
    for (const [key, values] of table.all()) {
      absent.delete(key);
      const id = { table: table.name, key };
      const stored = store.get(id);
      if (listed && isPlaced(stored)) this.#compareRow(table, stored, values, fresh, defaults);
      else if (listed && this.cause.kind === 'write') this.#noteEdit(table, key);
      else this.#adopt(id, stored, values, !listed);
    }
    for (const key of absent) {
      const stored = store.get({ table: table.name, key })!;
      if (listed) this.#noteAbsent(table, stored);
      else this.#admit(stored);
    }
  }

  /** It came before its table was recorded here, so for every checkpoint it has been as it is now. */
  #admit(stored: StoredRow): void {
    const { connection, store } = this.context;
    const row = store.save(stored, { ...stored, reason: 'check' });
    connection.run(`DELETE FROM main.${versions} WHERE tbl = ? AND key = ?`, [row.table, row.key]);
    store.backdate(row);
  }

  #compareRow(
    table: RecordedTable,
    stored: StoredRow,
    values: Map<string, Cell>,
    fresh: string[],
    defaults: Map<string, Cell>,
  ): void {
    const { cause } = this;
    const inTable = new Map(stored.state.cells);
    const filled = new Map<string, StampedCell>();
    let isOverruled = false;
    for (const [column, value] of values) {
      const cell = inTable.get(column);
      if (cell?.value === value) continue;
      if (!cell || fresh.includes(column)) {
        // A value that has had this migration elsewhere, or that its row began with there, must not get it again.
        const beganWithIt = stored.base > 0 && cell?.stamp === stored.state.life;
        const isFinal = beganWithIt || (cell?.stamp ?? DEFAULT_STAMP) >= this.#fillStamp;
        const stamp = isFinal || defaults.get(column) === value ? DEFAULT_STAMP : this.#fillStamp;
        if (beats({ value, stamp }, cell)) filled.set(column, { value, stamp });
        else isOverruled = true;
        inTable.set(column, { value, stamp });
      } else if (this.#isConverted(table, column, cell.value, value)) {
        continue;
      } else if (cause.kind === 'write') {
        this.#noteEdit(table, stored.key);
      } else if (cause.kind === 'file') {
        inTable.set(column, { value, stamp: cell.stamp + 1 });
      } else {
        this.#noteRewrite(table.table.name, `has had values of ${column} changed`);
        inTable.set(column, { value, stamp: cell.stamp });
      }
    }
    const state = { ...stored.state, cells: inTable };
    if (!isSameState(state, stored.state)) this.context.store.save(stored, { ...stored, state });
    if (filled.size > 0) fillVersions(this.context, stored, filled);
    if (isOverruled) this.#overruled.push([{ table: stored.table, key: stored.key }, stored.state]);
  }

  /** Another device's column may have another type, and then the table holds what it made of the value. */
  #isConverted(table: RecordedTable, name: string, recorded: Cell, held: Cell): boolean {
    const column = table.columns.find((each) => each.name === name)!;
    if (!this.context.store.hasExchanged) return false;
    const converted = table.asStored(column, recorded);
    // The text '-0.0' is the one way to get a negative zero into a numeric column.
    return converted === held || (held === 'r-0' && /^[ir]0$/.test(converted));
  }

  /** A row that no edit has made gets the lowest stamps, and so is the same row on every device. */
  #adopt(
    id: RowId,
    stored: StoredRow | undefined,
    values: Map<string, Cell>,
    isUsers: boolean,
  ): void {
    const { store } = this.context;
    // Until rows are shared, a key that is used again is a new row.
    const isAnew = stored && (this.cause.kind === 'file' || !store.hasExchanged);
    const state = withLife(
      isAnew ? stored.state : undefined,
      values,
      isAnew ? stampAfter(stored.state, 0) : FIRST_LIFE,
    );
    const row = store.save(stored, newRow(id, state));
    if (!stored) return store.backdate(row);
    if (isAnew) return;
    const reason = whatIsLost(store, row, merge(state, stored.state));
    if (reason && isUsers) store.lose(row, reason);
    this.#overruled.push([id, stored.state]);
  }

  #noteAbsent(table: RecordedTable, stored: StoredRow): void {
    const { connection, store } = this.context;
    if (this.cause.kind === 'write') return this.#noteEdit(table, stored.key);
    // An import deletes nothing elsewhere, so the row is only forgotten.
    if (this.cause.kind === 'file')
      return void connection.run(`DELETE FROM main.${rows} WHERE seq = ?`, [stored.seq]);
    this.#noteRewrite(table.table.name, 'has had rows deleted, or their keys changed');
    const state = withLife(stored.state, undefined, stampAfter(stored.state, 0));
    store.save(stored, { ...stored, state });
  }

  #dropColumns(table: RecordedTable, dropped: string[]): void {
    const { connection, store } = this.context;
    if (this.cause.kind === 'file') return;
    this.#noteRewrite(table.table.name, `has had its column ${dropped[0]} dropped or renamed`);
    for (const [key] of connection.run<[Key]>(ALIVE, [table.name])) {
      const stored = store.get({ table: table.name, key })!;
      const cells = new Map(
        [...stored.state.cells!].filter(([column]) => !dropped.includes(column)),
      );
      store.save(stored, { ...stored, state: { ...stored.state, cells } });
    }
  }

  #noteEdit(table: RecordedTable, key: Key): void {
    this.#edits.set(table, (this.#edits.get(table) ?? new Set<Key>()).add(key));
  }

  #noteRewrite(table: string, what: string): void {
    this.#hasRewritten = true;
    if (!this.context.store.hasExchanged || this.cause.kind === 'file') return;
    throw new DatabaseError(
      'STATEMENT_REFUSED',
      `The recorded table ${table} ${what}. This database has exchanged rows with other devices, ` +
        'where that would be applied twice, or not at all. Leave what is recorded as it is: add a ' +
        'new column or table and fill that, or change rows with an ordinary write.',
    );
  }
}
