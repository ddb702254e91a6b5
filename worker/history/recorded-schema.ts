import { DatabaseError } from '../../src/contract/errors.js';
import { foldName, quoteIdentifier } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import type { StatementCache } from '../statements/statement-cache.js';
import { tableKey } from '../tracking/region.js';
import { RESERVED_PREFIX } from '../tracking/reserved-names.js';
import type { Schema } from '../tracking/schema.js';
import type { Table } from '../tracking/table.js';
import { RecordedTable, type ForeignKey } from './recorded-table.js';

type KeyInfo = [
  id: number,
  seq: number,
  parent: string,
  from: string,
  to: string | null,
  string,
  onDelete: string,
];

/** The recorded tables at one moment, and the foreign keys between them. */
export class RecordedSchema {
  /** By name, in lower case. */
  readonly tables = new Map<string, RecordedTable>();
  /** Why rows cannot be put into these tables safely, if they cannot. Recording goes on regardless. */
  refusal: DatabaseError | undefined;
  readonly version: number;
  /** Some trigger of the application's is on a recorded table. */
  hasTriggers = false;

  /** Of `names`, it leaves out those that are not there or cannot be recorded. */
  constructor(
    private readonly connection: Connection,
    statements: StatementCache,
    readonly schema: Schema,
    names: readonly string[],
  ) {
    this.version = connection.pragma('main.schema_version');
    for (const name of names) {
      const table = schema.tables.get(tableKey('main', name));
      if (table && !whyNotRecordable(schema, name))
        this.tables.set(foldName(name), new RecordedTable(connection, statements, table));
    }
    for (const table of schema.tables.values())
      if (table.database === 'main' && /\bREFERENCES\b/i.test(table.sql)) this.#link(table);
    for (const table of this.tables.values())
      for (const other of ancestorsOf(table))
        if (ancestorsOf(other).has(table)) table.circle.add(other);
    this.lookForTriggers();
  }

  /** A TEMP one can come and go while the tables, and `version`, stay as they are. */
  lookForTriggers(): void {
    this.hasTriggers = this.connection
      .runOnce<[string, string]>(
        `SELECT name, tbl_name FROM main.sqlite_schema WHERE type = 'trigger' UNION ALL
         SELECT name, tbl_name FROM temp.sqlite_schema WHERE type = 'trigger'`,
      )
      .some(([name, on]) => !name.startsWith(RESERVED_PREFIX) && this.tables.has(foldName(on)));
  }

  get hasForeignKeys(): boolean {
    return [...this.tables.values()].some(({ parents }) => parents.length > 0);
  }

  #link(table: Table): void {
    const infos = this.#pragma<KeyInfo>('foreign_key_list', table.name);
    for (const [id, , parentName, , , , onDelete] of infos.filter(([, seq]) => seq === 0)) {
      const child = this.tables.get(foldName(table.name));
      const parent = this.tables.get(foldName(parentName));
      if (!child && !parent) continue;
      if (!child || !parent) {
        this.refusal ??= notRecordableError(
          child ? table.name : parentName,
          `a foreign key joins it to ${child ? parentName : table.name}, which is not recorded. Add that table to history, or drop the key`,
        );
        continue;
      }
      const pairs = infos.filter(([other]) => other === id);
      const from = pairs.map(([, , , column]) => foldName(column));
      const to = pairs.map(([, , , , column], at) =>
        foldName(column ?? parent.key[at]?.name ?? ''),
      );
      if (!hasAll(child, from) || !hasAll(parent, to)) {
        this.refusal ??= notRecordableError(
          table.name,
          `its foreign key to ${parentName} names a column that is generated or missing. Use ordinary columns`,
        );
        continue;
      }
      const collations = this.#collationsOf(parent, to);
      const key: ForeignKey = {
        child,
        parent,
        from,
        to,
        collations,
        setsNull: onDelete === 'SET NULL',
      };
      child.parents.push(key);
      parent.children.push(key);
    }
  }

  /** Those of the unique index that SQLite finds a parent by. A rowid has none. */
  #collationsOf({ table }: RecordedTable, columns: string[]): string[] {
    const indexes = this.#pragma<[number, string, number, string, number]>(
      'index_list',
      table.name,
    );
    // The last is the oldest: one of the table's own, if there is one.
    for (const [, index, isUnique, , isPartial] of indexes.reverse()) {
      if (!isUnique || isPartial) continue;
      const keys = this.#pragma<[number, number, string | null, number, string, number]>(
        'index_xinfo',
        index,
      ).filter(([, , , , , isKey]) => isKey);
      const found = columns.map(
        (column) => keys.find(([, , name]) => foldName(name ?? '') === column)?.[4],
      );
      if (keys.length === columns.length && found.every(Boolean)) return found as string[];
    }
    return columns.map(() => 'BINARY');
  }

  #pragma<R extends (string | number | null)[]>(pragma: string, name: string): R[] {
    return this.connection.runOnce<R>(`PRAGMA main.${pragma}(${quoteIdentifier(name)})`);
  }
}

/** With the fix, and no full stop. */
export function whyNotRecordable(schema: Schema, name: string): string | undefined {
  const table = schema.tables.get(tableKey('main', name));
  if (!table) {
    return schema.spelling(name) === undefined
      ? 'there is no such table. Make it in a migration, or take it out of history'
      : 'it is a view or a TEMP table. Name the stored tables instead';
  }
  if (table.isVirtual || schema.reportedKey(table.key) !== table.key)
    return 'it is a virtual table, or part of one. Name the table that it indexes, and it follows';
  if (/^sqlite(live)?_/i.test(name)) return 'it is an internal table. Take it out of history';
  if (table.columns.some(({ inPrimaryKey }) => inPrimaryKey)) return undefined;
  return 'it has no primary key. Rebuild it in a migration with one, such as id TEXT PRIMARY KEY NOT NULL';
}

export function notRecordableError(table: string, why: string): DatabaseError {
  return new DatabaseError('INVALID_ARGUMENT', `history cannot record ${table}: ${why}.`);
}

function hasAll({ key, columns }: RecordedTable, names: string[]): boolean {
  return names.every((wanted) => [...key, ...columns].some(({ name }) => name === wanted));
}

function ancestorsOf(table: RecordedTable): Set<RecordedTable> {
  const ancestors = new Set(table.parents.map(({ parent }) => parent));
  for (const ancestor of ancestors)
    for (const { parent } of ancestor.parents) ancestors.add(parent);
  return ancestors;
}
