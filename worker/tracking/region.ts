import { foldName } from '../../src/contract/values/identifier.js';

/** Names a table: its database and its name, in the letter case that SQLite ignores. */
export type TableKey = `${string}.${string}`;

/** The key column that stands for the rowid, whatever the table calls it. */
export const ROWID = '\0rowid';

/** The rows whose `column` holds a value with this digest (see `key-digest.ts`). */
export interface RowKey {
  column: string;
  digest: string;
}

/** The part of one table that a result depends on. What is undefined is not narrowed. */
export interface TableRegion {
  columns?: ReadonlySet<string>;
  rows?: readonly RowKey[];
}

/** What a result depends on. Whatever is unknown widens it to everything. */
export type Region = ReadonlyMap<TableKey, TableRegion> | typeof EVERYTHING;

export const EVERYTHING = 'everything';
export const NOTHING: Region = new Map();

export function tableKey(database: string, name: string): TableKey {
  return `${database}.${foldName(name)}`;
}
