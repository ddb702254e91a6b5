import type { DatabaseError } from '../contract/errors.js';
import { RIVALS_DEFINITION } from '../contract/stored/search-index.js';
import type { Queryable } from './database.js';
import type { ForeignKeySchema, IndexSchema, TableSchema } from './table-schema.js';

const TABLES = `SELECT name, list.type, sql FROM pragma_table_list AS list JOIN main.sqlite_schema AS made USING (name)
  WHERE schema = 'main' AND list.type != 'shadow' AND made.type IN ('table', 'view')
    AND name NOT LIKE 'sqlite!_%' ESCAPE '!' AND name NOT LIKE 'sqlitelive!_%' ESCAPE '!'
  ORDER BY name COLLATE NOCASE`;

const COLUMNS = "SELECT * FROM pragma_table_xinfo(?, 'main') WHERE hidden != 1";
const FOREIGN_KEYS = "SELECT * FROM pragma_foreign_key_list(?, 'main') ORDER BY id DESC, seq";
const INDEXES = `SELECT list.*, info.seqno, info.name AS column
  FROM pragma_index_list(?, 'main') AS list, pragma_index_info(list.name, 'main') AS info
  ORDER BY list.name, seqno`;

type Listed = Pick<TableSchema, 'name' | 'type' | 'sql'>;
type ColumnRow = Record<'name' | 'type', string> &
  Record<'notnull' | 'pk' | 'hidden', number> & { dflt_value: string | null };
type KeyRow = Record<'table' | 'from' | 'on_delete' | 'on_update', string> & {
  seq: number;
  to: string | null;
};
type IndexRow = Record<'unique' | 'partial' | 'seqno', number> & {
  name: string;
  column: string | null;
};

/** `tx` must be a transaction, so that all of it is from one commit. */
export async function readSchema(tx: Queryable): Promise<TableSchema[]> {
  const tables = await tx.query<Listed>(TABLES);
  const shown = tables.filter((table) => !isOfIndex(table, tables));
  return Promise.all(shown.map((table) => readTable(tx, table)));
}

/** A search index's own bookkeeping, which SQLite does not know for a shadow table. */
function isOfIndex({ name, sql }: Listed, tables: Listed[]): boolean {
  return (
    RIVALS_DEFINITION.test(sql) &&
    tables.some((index) => index.type === 'virtual' && `${index.name}_rivals` === name)
  );
}

async function readTable(tx: Queryable, table: Listed): Promise<TableSchema> {
  const [columns, keyRows, indexRows] = await Promise.all([
    tx.query<ColumnRow>(COLUMNS, [table.name]).catch((error: DatabaseError) => {
      // A view over a table that is gone must not hide the rest.
      if (table.type === 'table' || error.code !== 'SQLITE_ERROR') throw error;
      return [];
    }),
    tx.query<KeyRow>(FOREIGN_KEYS, [table.name]),
    tx.query<IndexRow>(INDEXES, [table.name]),
  ]);

  const foreignKeys: ForeignKeySchema[] = [];
  for (const {
    seq,
    table: parent,
    from,
    to,
    on_delete: onDelete,
    on_update: onUpdate,
  } of keyRows) {
    if (seq === 0) foreignKeys.push({ columns: [], parent, parentColumns: [], onDelete, onUpdate });
    foreignKeys.at(-1)!.columns.push(from);
    if (to !== null) foreignKeys.at(-1)!.parentColumns.push(to);
  }
  const indexes: IndexSchema[] = [];
  for (const { seqno, name, unique, partial, column } of indexRows) {
    if (seqno === 0)
      indexes.push({ name, columns: [], isUnique: unique > 0, isPartial: partial > 0 });
    indexes.at(-1)!.columns.push(column);
  }
  return {
    ...table,
    columns: columns.map(({ name, type, notnull, dflt_value, hidden }) => ({
      name,
      type,
      isNotNull: notnull > 0,
      default: dflt_value,
      isGenerated: hidden > 0,
    })),
    primaryKey: columns
      .filter(({ pk }) => pk > 0)
      .sort((a, b) => a.pk - b.pk)
      .map(({ name }) => name),
    foreignKeys,
    indexes,
  };
}
