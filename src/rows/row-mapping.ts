import type { PackedRows } from '../contract/values/packed-rows.js';
import type { Row } from '../contract/values/value.js';
import { unpackRows } from './unpack-rows.js';

/** How an ORM turns SQLite's rows into its own. */
export interface RowMapping {
  /** Equal for two mappings only if they make the same of the same rows, whoever built them. */
  key: string;
  /** Rows are keyed 0, 1, 2 and so on, so that columns of one name do not collide. */
  byPosition?: boolean;
  /**
   * It must not change the rows. A live query calls it with each result, in which an unchanged row
   * is the same object as before, and must then come out as the same object as before.
   * It never throws: one that may fail is wrapped in `guardMap`.
   */
  map(rows: Row[]): unknown[] | Promise<unknown[]>;
}

/** The rows under the column names that a mapping wants. */
export function keyedFor(mapping: RowMapping | undefined, packed: PackedRows): PackedRows {
  if (!mapping?.byPosition) return packed;
  return { ...packed, columns: packed.columns.map((_, position) => String(position)) };
}

export function mapRows<R>(packed: PackedRows, mapping?: RowMapping): R[] | Promise<R[]> {
  const rows = unpackRows(keyedFor(mapping, packed));
  return (mapping?.map(rows) ?? rows) as R[] | Promise<R[]>;
}
