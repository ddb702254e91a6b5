import { foldName } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import { tableKey, type TableKey } from './region.js';
import { RESERVED_PREFIX } from './reserved-names.js';
import { Table } from './table.js';

type SchemaRow = [
  database: string,
  type: string,
  name: string,
  table: string,
  rootPage: number | null,
  sql: string | null,
];

/** A table's own b-tree, or that of one of its indexes. */
export interface Btree {
  table: Table;
  index?: string;
}

/** The schema at one moment. */
export class Schema {
  readonly tables = new Map<TableKey, Table>();
  /** Some foreign key may be deferred. */
  readonly mayDeferKeys: boolean;
  /** The virtual table of each shadow table. */
  readonly #owners = new Map<TableKey, TableKey>();
  readonly #viewNames = new Map<string, string>();
  readonly #btrees = new Map<string, Btree>();
  readonly #triggerSql = new Map<string, string>();
  readonly #withTempTriggers = new Set<string>();

  constructor(connection: Connection) {
    const rows = connection.run<SchemaRow>(
      `SELECT 'main', type, name, tbl_name, rootpage, sql FROM main.sqlite_schema UNION ALL
       SELECT 'temp', type, name, tbl_name, rootpage, sql FROM temp.sqlite_schema`,
    );
    for (const [database, type, name, , , sql] of rows) {
      if (type === 'view') this.#viewNames.set(foldName(name), name);
      if (type !== 'table') continue;
      const table = new Table(connection, database, name, sql ?? '');
      this.tables.set(table.key, table);
    }
    this.mayDeferKeys = [...this.tables.values()].some(({ sql }) => /\bDEFERRED\b/i.test(sql));
    for (const { key, module } of this.tables.values()) {
      for (const suffix of module?.shadowSuffixes ?? []) {
        const shadow = this.tables.get(`${key}_${suffix}`);
        if (shadow && !shadow.isVirtual) this.#owners.set(shadow.key, key);
      }
    }
    for (const [database, type, name, tableName, rootPage, sql] of rows) {
      const table = this.tables.get(tableKey(database, tableName));
      if (table && rootPage) {
        const index = type === 'index' ? name : undefined;
        this.#btrees.set(`${database}:${rootPage}`, { table, index });
      } else if (type === 'trigger' && !name.startsWith(RESERVED_PREFIX)) {
        const key = foldName(name);
        this.#triggerSql.set(key, `${this.#triggerSql.get(key) ?? ''} ${sql}`);
        if (database === 'temp') this.#withTempTriggers.add(foldName(tableName));
      }
    }
  }

  btree(database: string, rootPage: number): Btree | undefined {
    return this.#btrees.get(`${database}:${rootPage}`);
  }

  /** The key that a table is reported under: a virtual table stands for its shadow tables. */
  reportedKey(key: TableKey): TableKey {
    return this.#owners.get(key) ?? key;
  }

  /**
   * Whether triggers of ours would see every change to a table. TEMP triggers fire first, but among
   * themselves in no set order, so one of the application's could skip ours with RAISE(IGNORE).
   */
  takesTriggers(table: Table): boolean {
    return (
      !table.isVirtual &&
      !table.name.startsWith(RESERVED_PREFIX) &&
      !foldName(table.name).startsWith('sqlite_') &&
      !this.#withTempTriggers.has(foldName(table.name))
    );
  }

  triggerSql(name: string): string {
    return this.#triggerSql.get(name) ?? '';
  }

  /** A table's or view's name as the schema spells it. */
  spelling(name: string): string | undefined {
    const table =
      this.tables.get(tableKey('temp', name)) ?? this.tables.get(tableKey('main', name));
    return table?.name ?? this.#viewNames.get(foldName(name));
  }
}
