import { foldName } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import { hookRowChanges, type RowVersion } from '../sqlite/pre-update.js';
import { cellOf } from './cells.js';
import type { Key, RecordedTable } from './recorded-table.js';

export type Touched = Map<RecordedTable, Set<Key>>;

/**
 * Lists the keys of the recorded rows that statements touch. What became of each is read from its
 * table afterwards, so one that was rolled back does no harm.
 */
export class TouchedRows {
  #tables: ReadonlyMap<string, RecordedTable> = new Map();
  #touched: Touched = new Map();
  #setHook: ((on: boolean) => void) | undefined;
  /** By the name as SQLite spells it. Null for one that is not recorded. */
  readonly #bySpelling = new Map<string, RecordedTable | null>();
  #isDeaf = false;
  /** A key could not be read, so only a look at every row tells what has changed. */
  hasMissed = false;

  constructor(private readonly connection: Connection) {}

  watch(tables: ReadonlyMap<string, RecordedTable>): void {
    this.#tables = tables;
    this.#bySpelling.clear();
    if (tables.size > 0)
      this.#setHook ??= hookRowChanges(this.connection, (...change) => this.#note(...change));
    this.#setHook?.(tables.size > 0);
  }

  /** Those since the last call. */
  take(): Touched {
    const touched = this.#touched;
    if (touched.size > 0) this.#touched = new Map();
    return touched;
  }

  /** For a write whose row is known. */
  without<T>(write: () => T): T {
    this.#isDeaf = true;
    try {
      return write();
    } finally {
      this.#isDeaf = false;
    }
  }

  #note(database: string, name: string, before?: RowVersion, after?: RowVersion): void {
    if (this.#isDeaf) return;
    let table = this.#bySpelling.get(name);
    if (table === undefined)
      this.#bySpelling.set(name, (table = this.#tables.get(foldName(name)) ?? null));
    if (!table || database !== 'main') return;
    let keys = this.#touched.get(table);
    if (!keys) this.#touched.set(table, (keys = new Set()));
    try {
      if (before) keys.add(keyOf(table, before));
      if (after) keys.add(keyOf(table, after));
    } catch {
      this.hasMissed = true;
    }
  }
}

function keyOf({ key }: RecordedTable, version: RowVersion): Key {
  return JSON.stringify(
    key.map(({ position, affinity }) => {
      const value = version.stored(position);
      // A record holds a whole real as an integer.
      return cellOf(affinity === 'REAL' && typeof value === 'bigint' ? Number(value) : value);
    }),
  );
}
