import { quoteIdentifier } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import { defineFunction } from '../sqlite/functions.js';
import { digestOf } from './key-digest.js';
import type { TableKey } from './region.js';
import { MAX_KEYS } from './report.js';
import { RESERVED_PREFIX } from './reserved-names.js';
import type { Table } from './table.js';

const NOTE_ROW = `${RESERVED_PREFIX}note_row`;
const EVENTS = [
  { event: 'INSERT', versions: ['NEW'] },
  { event: 'DELETE', versions: ['OLD'] },
  { event: 'UPDATE', versions: ['OLD', 'NEW'] },
];

/** What a table's triggers saw during one statement. */
export interface Sighting {
  addedOrRemovedRows: boolean;
  /** Undefined once there were too many rows to list. */
  keys?: Map<string, Set<string>>;
  rows: number;
}

interface Installed {
  id: number;
  table: Table;
  keyColumns: string[];
}

/**
 * TEMP triggers that tell which rows changed. They call a function rather than write to a table,
 * so they cannot fail under the statement's conflict clause, and add nothing to `total_changes()`.
 */
export class Triggers {
  readonly #byTable = new Map<TableKey, Installed>();
  readonly #byId = new Map<number, Installed>();
  #sightings = new Map<TableKey, Sighting>();
  #nextId = 1;

  constructor(private readonly connection: Connection) {
    // Arguments: the table's id, negated for an update, then its key columns, once per version.
    defineFunction(connection, { name: NOTE_ROW, arity: -1 }, (args) => {
      const id = args.value(0) as number;
      const installed = this.#byId.get(Math.abs(id));
      if (!installed) return;
      const sighting = this.#sightingOf(installed);
      if (id > 0) sighting.addedOrRemovedRows = true;
      if (++sighting.rows > MAX_KEYS) sighting.keys = undefined;
      if (!sighting.keys) return;
      const { keyColumns } = installed;
      for (let i = 1; i < args.count; i++) {
        sighting.keys.get(keyColumns[(i - 1) % keyColumns.length]!)?.add(digestOf(args.value(i)));
      }
    });
  }

  get tables(): TableKey[] {
    return [...this.#byTable.keys()];
  }

  /** The key columns that a table's triggers report, or undefined when it has none. */
  keyColumnsOf(table: TableKey): string[] | undefined {
    return this.#byTable.get(table)?.keyColumns;
  }

  /** What the triggers saw since the last call. */
  takeSightings(): Map<TableKey, Sighting> {
    const sightings = this.#sightings;
    if (sightings.size > 0) this.#sightings = new Map();
    return sightings;
  }

  /** Only outside a transaction, since a rollback would undo it unnoticed. */
  install(table: Table, keyColumns: string[]): void {
    this.remove(table.key);
    const installed = { id: this.#nextId++, table, keyColumns };
    this.#create(installed);
    this.#byTable.set(table.key, installed);
    this.#byId.set(installed.id, installed);
  }

  remove(table: TableKey): void {
    const installed = this.#byTable.get(table);
    if (!installed) return;
    this.#byTable.delete(table);
    this.#byId.delete(installed.id);
    this.#dropAllOf(installed);
  }

  /**
   * Runs `work` with the triggers of these tables off. They come back just as they were, so it is all
   * one whether the open savepoint is kept. If this throws, that savepoint must be rolled back.
   */
  without<T>(tables: TableKey[], work: () => T): T {
    const all = tables.map((table) => this.#byTable.get(table)!);
    for (const installed of all) this.#dropAllOf(installed);
    try {
      return work();
    } finally {
      if (this.connection.inTransaction) for (const installed of all) this.#create(installed);
    }
  }

  /** Also removes those that a rollback has brought back. */
  removeAll(): void {
    this.#byTable.clear();
    this.#byId.clear();
    const names = this.connection.run<[string]>(
      `SELECT name FROM temp.sqlite_schema WHERE type = 'trigger' AND name GLOB '${RESERVED_PREFIX}*'`,
    );
    for (const [name] of names) this.#drop(name);
  }

  #create({ id, table, keyColumns }: Installed): void {
    for (const { event, versions } of EVENTS) {
      const keys = versions.flatMap((version) =>
        keyColumns.map((column) => `${version}.${table.columnSql(column)}`),
      );
      this.connection.runOnce(
        `CREATE TEMP TRIGGER ${RESERVED_PREFIX}${id}_${event} AFTER ${event} ON ${table.qualifiedName}
         BEGIN SELECT ${NOTE_ROW}(${[event === 'UPDATE' ? -id : id, ...keys].join()}); END`,
      );
    }
  }

  #dropAllOf({ id }: Installed): void {
    for (const { event } of EVENTS) this.#drop(`${RESERVED_PREFIX}${id}_${event}`);
  }

  #drop(name: string): void {
    this.connection.runOnce(`DROP TRIGGER IF EXISTS temp.${quoteIdentifier(name)}`);
  }

  #sightingOf({ table, keyColumns }: Installed): Sighting {
    let sighting = this.#sightings.get(table.key);
    if (!sighting) {
      const keys = new Map(keyColumns.map((column) => [column, new Set<string>()]));
      this.#sightings.set(table.key, (sighting = { addedOrRemovedRows: false, keys, rows: 0 }));
    }
    return sighting;
  }
}
