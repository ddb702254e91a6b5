// Reads back from the schema what `indexScript` made, in this release or an earlier one.

import { IS_REBUILT, UNIQUE_KEYS, type KeyPart } from '../../src/contract/stored/search-index.js';
import { foldName } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';

/** An index whose triggers are on a table. */
export interface AttachedIndex {
  name: string;
  columns: string[];
  table: string;
  /** SQLite renames a column in the triggers too, so these can differ from `columns`. */
  sources: (string | null)[];
}

export interface StoredTable {
  name: string;
  sql: string;
  /** Its row in the schema, which it keeps when it is altered or renamed. */
  row: number;
}

const TRIGGERS = `SELECT name, tbl_name, sql FROM main.sqlite_schema
  WHERE type = 'trigger' AND name GLOB '*_insert'`;
const TABLES = "SELECT name, sql, rowid FROM main.sqlite_schema WHERE type = 'table'";
const COLUMNS = "SELECT name FROM pragma_table_xinfo(?, 'main')";
const HAS_ROWIDS =
  "SELECT 1 FROM pragma_table_list(?) WHERE schema = 'main' AND type = 'table' AND NOT wr";

const NAME = '"(?:[^"]|"")*"';
const ITEM = `(?:${NAME}|NULL)`;
const LIST = `(?:new\\.)?${ITEM}(?:, (?:new\\.)?${ITEM})*`;
/** How the insert trigger copies a row. The first ones of format 1 took it from `new`. */
const COPY = new RegExp(
  `WHERE rowid = new\\.rowid; INSERT INTO (${NAME}) \\(rowid, (${LIST})\\)\\s+` +
    `(?:SELECT rowid|VALUES \\(new\\.rowid), (${LIST})(?: FROM ${NAME} AS source |\\); END$)`,
);

export function attachedIndexes(connection: Connection): AttachedIndex[] {
  return connection.run<[string, string, string]>(TRIGGERS).flatMap(([trigger, table, sql]) => {
    const [index, columns, sources] = COPY.exec(sql)?.slice(1).map(namesIn) ?? [];
    const name = index?.[0];
    if (!name || trigger !== `${name}_insert`) return [];
    return { name, table, columns: columns as string[], sources: sources! };
  });
}

export function tableNamed(connection: Connection, name: string): StoredTable | undefined {
  return findTable(connection, `${TABLES} AND name = ? COLLATE NOCASE`, name);
}

export function tableAt(connection: Connection, row: number): StoredTable | undefined {
  return findTable(connection, `${TABLES} AND rowid = ?`, row);
}

export function isRebuilt(connection: Connection, table: string, index: string): boolean {
  return connection.run(`SELECT ${IS_REBUILT}`, [table, index])[0]![0] === 1;
}

/** The folded names of a table's columns, if its rows can be indexed. */
export function indexableColumns(connection: Connection, table: string): Set<string> | undefined {
  if (connection.run(HAS_ROWIDS, [table]).length === 0) return undefined;
  const columns = new Set(connection.run<[string]>(COLUMNS, [table]).flat().map(foldName));
  return columns.has('rowid') ? undefined : columns;
}

export function uniqueKeys(connection: Connection, table: string): KeyPart[] {
  return connection
    .run<[string, string, string]>(UNIQUE_KEYS, [table])
    .map(([key, column, collation]) => ({ key, column, collation }));
}

function findTable(
  connection: Connection,
  query: string,
  by: string | number,
): StoredTable | undefined {
  const [found] = connection.run<[string, string, number]>(query, [by]);
  return found && { name: found[0], sql: found[1], row: found[2] };
}

function namesIn(list: string): (string | null)[] {
  return Array.from(list.matchAll(new RegExp(ITEM, 'g')), ([item]) =>
    item === 'NULL' ? null : item.slice(1, -1).replaceAll('""', '"'),
  );
}
