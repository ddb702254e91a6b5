import { foldName, quoteIdentifier } from '../../src/contract/values/identifier.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { ROWID, tableKey, type TableKey } from './region.js';
import { moduleOf, type VirtualModule } from './virtual-module.js';

const [GENERATED_VIRTUAL, GENERATED_STORED] = [2, 3];
const [COLUMN_ROWID, COLUMN_EXPRESSION] = [-1, -2];
const BUILT_IN_COLLATIONS = new Set(['binary', 'nocase', 'rtrim']);

/** How a b-tree is laid out. Column names are folded. */
export interface BtreeLayout {
  /** The column in each field of a record. */
  fields: string[];
  /** The columns that decide which entries it has, and in what order; undefined if any may. */
  shapedBy?: string[];
  /** The column that a seek compares first, when a digest can stand in for that comparison. */
  keyColumn?: string;
}

export interface Column {
  /** Folded. */
  name: string;
  type: string;
  isRequired: boolean;
  inPrimaryKey: boolean;
  /** Not 0 for a generated one. */
  hidden: number;
}

interface Details {
  columns: Column[];
  indexes: { name: string; isUnique: boolean; isPartial: boolean; isPrimaryKey: boolean }[];
}

/** A table of the schema. Its details are read when they are first needed. */
export class Table {
  readonly key: TableKey;
  readonly isVirtual: boolean;
  readonly module: VirtualModule | undefined;
  readonly mayAutoincrement: boolean;
  #details: Details | undefined;
  readonly #layouts = new Map<string | undefined, BtreeLayout>();

  constructor(
    private readonly connection: Connection,
    readonly database: string,
    readonly name: string,
    readonly sql: string,
  ) {
    this.key = tableKey(database, name);
    // SQLite normalises the start of each statement that it stores.
    this.isVirtual = /^CREATE VIRTUAL TABLE/i.test(sql);
    this.module = this.isVirtual ? moduleOf(sql) : undefined;
    this.mayAutoincrement = /AUTOINCREMENT/i.test(sql);
  }

  get qualifiedName(): string {
    return `${this.database}.${quoteIdentifier(this.name)}`;
  }

  get columns(): readonly Column[] {
    return this.#read().columns;
  }

  get hasGeneratedColumns(): boolean {
    return this.columns.some(({ hidden }) => hidden !== 0);
  }

  get hasRowid(): boolean {
    return this.layout().shapedBy?.length === 0;
  }

  /** Its INTEGER PRIMARY KEY: the one kind of primary key that needs no index. */
  get rowidAlias(): string | undefined {
    const { columns, indexes } = this.#read();
    if (indexes.some(({ isPrimaryKey }) => isPrimaryKey)) return undefined;
    return columns.find(({ inPrimaryKey }) => inPrimaryKey)?.name;
  }

  /** A REPLACE can remove a row other than the one with the same key in the table's own b-tree. */
  get hasUniqueIndex(): boolean {
    return this.#read().indexes.some((index) => index.isUnique);
  }

  /** Whether setting these columns can give a row a unique value that another has, or is giving up. */
  mayMeetRivals(columns: ReadonlySet<string>): boolean {
    if (columns.size === 0) return false;
    const changed = this.changedBySetting(columns);
    return this.#read().indexes.some(
      ({ name, isUnique }) =>
        isUnique &&
        (!changed || (this.layout(name).shapedBy?.some((key) => changed.has(key)) ?? true)),
    );
  }

  /** How a trigger names a key column. Undefined for a rowid whose three names are all taken. */
  columnSql(column: string): string | undefined {
    if (column !== ROWID) return quoteIdentifier(column);
    const { columns } = this.#read();
    return ['rowid', '_rowid_', 'oid'].find((alias) => !columns.some(({ name }) => name === alias));
  }

  /** The columns whose values may change when these are set; undefined when rows may move. */
  changedBySetting(columns: ReadonlySet<string>): Set<string> | undefined {
    const changed = new Set(columns);
    if (columns.has('rowid')) return undefined;
    for (const { name, inPrimaryKey, hidden } of this.#read().columns) {
      if (inPrimaryKey && columns.has(name)) return undefined;
      if (hidden === GENERATED_VIRTUAL || hidden === GENERATED_STORED) changed.add(name);
    }
    return changed;
  }

  /** The layout of an index, or of the table itself. */
  layout(index?: string): BtreeLayout {
    let layout = this.#layouts.get(index);
    if (!layout) {
      layout = index === undefined ? this.#ownLayout() : this.#indexLayout(index);
      this.#layouts.set(index, layout);
    }
    return layout;
  }

  #ownLayout(): BtreeLayout {
    // A WITHOUT ROWID table is its primary key's index, and answers to `index_xinfo` by its name.
    const asIndex = this.#indexLayout(this.name);
    if (asIndex.fields.length > 0) return asIndex;
    const stored = this.#read().columns.filter(({ hidden }) => hidden !== GENERATED_VIRTUAL);
    const keyColumn = this.columnSql(ROWID) ? ROWID : undefined;
    return { fields: stored.map(({ name }) => name), shapedBy: [], keyColumn };
  }

  #indexLayout(index: string): BtreeLayout {
    const entries = this.#pragma<[number, number, string | null, number, string, number]>(
      'index_xinfo',
      index,
    ).map(([, id, name, , collation, isKey]) => ({
      id,
      name: id === COLUMN_ROWID ? ROWID : foldName(name ?? ''),
      collation: foldName(collation),
      isKey,
    }));
    const { columns, indexes } = this.#read();
    const isOpaque =
      entries.some(({ id }) => id === COLUMN_EXPRESSION) ||
      indexes.some(({ name, isPartial }) => name === index && isPartial);
    const first = entries[0];
    const hasPlainKey =
      first && BUILT_IN_COLLATIONS.has(first.collation) && columns[first.id]?.hidden === 0;
    return {
      fields: entries.map(({ name }) => name),
      shapedBy: isOpaque ? undefined : entries.filter((e) => e.isKey).map(({ name }) => name),
      keyColumn: hasPlainKey ? first.name : undefined,
    };
  }

  #read(): Details {
    type Info = [
      number,
      string,
      type: string,
      notNull: number,
      SqlValue,
      pk: number,
      hidden: number,
    ];
    type Index = [number, name: string, unique: number, origin: string, partial: number];
    this.#details ??= {
      columns: this.#pragma<Info>('table_xinfo', this.name).map(
        ([, name, type, notNull, , pk, hidden]) => ({
          name: foldName(name),
          type,
          isRequired: notNull === 1,
          inPrimaryKey: pk > 0,
          hidden,
        }),
      ),
      indexes: this.#pragma<Index>('index_list', this.name).map(
        ([, name, unique, origin, partial]) => ({
          name,
          isPrimaryKey: origin === 'pk',
          isUnique: unique === 1,
          isPartial: partial === 1,
        }),
      ),
    };
    return this.#details;
  }

  #pragma<R extends SqlValue[]>(pragma: string, name: string): R[] {
    return this.connection.runOnce<R>(
      `PRAGMA ${this.database}.${pragma}(${quoteIdentifier(name)})`,
    );
  }
}
