// The stored list of recorded tables, each with the columns that it had when it was last looked at.

import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import type { Connection } from '../sqlite/connection.js';
import type { Schema } from '../tracking/schema.js';
import type { RecordedTable } from './recorded-table.js';

const { recorded } = HISTORY_TABLES;

export interface ListedTable {
  name: string;
  /** As the schema spelled them. */
  key: string[];
  columns: string[];
  /** In lower case: those that the migrations under way have added, and may still fill. */
  fresh: string[];
}

export function hasList(schema: Schema): boolean {
  return schema.tables.has(`main.${recorded}`);
}

/** By name, in lower case. */
export function readList(connection: Connection): Map<string, ListedTable> {
  const found = connection.run<[string, string, string, string, string]>(
    `SELECT * FROM main.${recorded}`,
  );
  return new Map(
    found.map(([table, name, key, columns, fresh]) => [
      table,
      { name, key: JSON.parse(key), columns: JSON.parse(columns), fresh: JSON.parse(fresh) },
    ]),
  );
}

export function listingOf({ table, key, columns }: RecordedTable, fresh: string[]): ListedTable {
  const spellings = (list: { spelling: string }[]): string[] =>
    list.map(({ spelling }) => spelling);
  return { name: table.name, key: spellings(key), columns: spellings(columns), fresh };
}

export function writeListing(connection: Connection, table: string, listed: ListedTable): void {
  const lists = [listed.key, listed.columns, listed.fresh].map((list) => JSON.stringify(list));
  connection.run(`INSERT OR REPLACE INTO main.${recorded} VALUES (?, ?, ?, ?, ?)`, [
    table,
    listed.name,
    ...lists,
  ]);
}
