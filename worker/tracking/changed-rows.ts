import { affinityOf } from '../../src/contract/values/affinity.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { hookRowChanges, type RowVersion } from '../sqlite/pre-update.js';
import type { ServedRow } from '../sqlite/row-tables.js';
import { tableKey, type TableKey } from './region.js';
import { idOf, type RowId } from './row-id.js';
import type { Table } from './table.js';

const MAX_BYTES = 8 * 1024 * 1024;

/** A row that a transaction may have changed. What it is now is in its table. */
export interface ChangedRow {
  /** Its rowid, or else its primary key. */
  key: SqlValue[];
  /** Undefined if it did not exist, or no watcher needs values. */
  before: ServedRow | undefined;
}

export interface Watcher {
  /** With more changed rows than this, it has no use for any. */
  maxRows: number;
  /** Not for a table that has generated columns. */
  needsValues: boolean;
}

interface Watched {
  watchers: Set<Watcher>;
  /** For each column, whether it makes its integers into reals. */
  areReal: boolean[];
  /** The columns of the primary key, if there is no rowid. */
  keyColumns: number[] | undefined;
  capture?: Capture;
}

interface Capture extends Watcher {
  /** Undefined once it has given up. */
  rows: Map<RowId, ChangedRow> | undefined;
  bytes: number;
}

/**
 * Lists the rows that have changed since `clear`, each as it was when it was first seen. That stays
 * true whatever is rolled back afterwards, so savepoints need no part in it.
 */
export class ChangedRows {
  readonly #watched = new Map<TableKey, Watched>();
  #setHook: ((on: boolean) => void) | undefined;
  #last: { database: string; table: string; key: TableKey } | undefined;

  constructor(private readonly connection: Connection) {}

  /** No transaction may be open. It holds until the schema changes, and returns its end. */
  watch(table: Table, watcher: Watcher): () => void {
    const { key, columns, hasRowid } = table;
    const keyColumns = hasRowid
      ? undefined
      : columns.flatMap(({ inPrimaryKey }, i) => (inPrimaryKey ? [i] : []));
    const areReal = columns.map(({ type }) => affinityOf(type) === 'REAL');
    const watched = this.#watched.get(key) ?? { watchers: new Set<Watcher>() };
    this.#watched.set(key, Object.assign(watched, { areReal, keyColumns }));
    watched.watchers.add(watcher);
    (this.#setHook ??= hookRowChanges(this.connection, (...change) => this.#note(...change)))(true);
    return () => {
      if (watched.watchers.delete(watcher) && watched.watchers.size === 0)
        this.#watched.delete(key);
    };
  }

  /** Undefined if there were too many to list, or nobody watches it. */
  of(table: TableKey): ReadonlyMap<RowId, ChangedRow> | undefined {
    const watched = this.#watched.get(table);
    return watched && (watched.capture ? watched.capture.rows : new Map());
  }

  /** Call it when a transaction has ended, and its changes have been used. */
  clear(): void {
    for (const watched of this.#watched.values()) watched.capture = undefined;
    if (this.#watched.size === 0) this.#setHook?.(false);
  }

  #note(database: string, table: string, before?: RowVersion, after?: RowVersion): void {
    if (this.#last?.table !== table || this.#last.database !== database) {
      this.#last = { database, table, key: tableKey(database, table) };
    }
    const watched = this.#watched.get(this.#last.key);
    if (!watched) return;
    const capture = (watched.capture ??= startCapture(watched.watchers));
    try {
      if (before) noteVersion(watched, capture, before, capture.needsValues);
      if (after) noteVersion(watched, capture, after, false);
    } catch {
      capture.rows = undefined;
    }
  }
}

function startCapture(watchers: Set<Watcher>): Capture {
  const capture: Capture = { rows: new Map(), bytes: 0, maxRows: 0, needsValues: false };
  for (const { maxRows, needsValues } of watchers) {
    capture.maxRows = Math.max(capture.maxRows, maxRows);
    capture.needsValues ||= needsValues;
  }
  return capture;
}

function noteVersion(
  { areReal, keyColumns }: Watched,
  capture: Capture,
  version: RowVersion,
  keepsValues: boolean,
): void {
  const { rows } = capture;
  if (!rows) return;
  const { rowid } = version;
  const key = keyColumns?.map(version.value) ?? [
    Number.isSafeInteger(Number(rowid)) ? Number(rowid) : rowid,
  ];
  const id = idOf(key);
  if (rows.has(id)) return;
  let before: ServedRow | undefined;
  if (keepsValues) {
    // The hook gives a column that was added later its default as written, even 1 for 1.0.
    const values = areReal.map((isReal, i) => {
      const value = version.stored(i);
      return isReal && typeof value === 'bigint' ? Number(value) : value;
    });
    before = { rowid, values };
    for (const value of before.values) {
      capture.bytes += 16 + (value !== null && typeof value === 'object' ? value.bytes.length : 0);
    }
  }
  rows.set(id, { key, before });
  const isTooMuch = rows.size > capture.maxRows || capture.bytes > MAX_BYTES;
  if (isTooMuch || !key.every(findsItsRow)) capture.rows = undefined;
}

/** Text that is not valid cannot be bound again, and a real may equal an integer with another id. */
function findsItsRow(key: SqlValue): boolean {
  if (typeof key === 'number') return Number.isSafeInteger(key);
  return typeof key !== 'string' || !key.includes('\ufffd');
}
