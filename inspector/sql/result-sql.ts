// The SQL that reads a user's query a part at a time. The query becomes a common table expression
// with numbered columns, since a row object could not hold two columns of one name.

import type { Row, SqlValue } from '../../hooks/index.js';
import { CLIP_LENGTH, type Cell } from '../grid/cell.js';
import type { Sort } from '../grid/sort.js';
import { quoted, tagged } from './own-sql.js';

export interface Query {
  sql: string;
  columns: string[];
}

/** The rows that are read at once: more than any screen shows. */
export const WINDOW_ROWS = 200;

/** SQLite's limit for one result. */
const MAX_COLUMNS = 2000;

export function countSql(query: Query): string {
  return over(query, 'SELECT count(*) AS count FROM inspector_rows');
}

/** Takes the offset as its parameter. Long values stay in the worker, but for their start. */
export function windowSql(query: Query, sort?: Sort): string {
  const rows = `SELECT * FROM inspector_rows${orderBy(sort)} LIMIT ${WINDOW_ROWS} OFFSET ?`;
  if (query.columns.length * 2 > MAX_COLUMNS) return over(query, rows);
  const cells = query.columns.map((_, index) => {
    const [value, bytes] = [`c${index}`, `octet_length(c${index})`];
    const isLong = `${bytes} > ${CLIP_LENGTH}`;
    return `iif(${isLong}, substr(${value}, 1, ${CLIP_LENGTH}), ${value}) AS ${value}, iif(${isLong}, ${bytes}, NULL) AS bytes${index}`;
  });
  return over(query, `SELECT ${cells.join(', ')} FROM (${rows})`);
}

/** Takes the row's index. It reads every column, or SQLite might pick an index in another order. */
export function rowSql(query: Query, sort?: Sort): string {
  return over(query, `SELECT * FROM inspector_rows${orderBy(sort)} LIMIT 1 OFFSET ?`);
}

/** All of the result, under the query's own column names. */
export function wholeSql(query: Query, sort?: Sort): string {
  const names = query.columns.map((name, index) => `c${index} AS ${quoted(name || ' ')}`);
  return over(query, `SELECT ${names.join(', ')} FROM inspector_rows${orderBy(sort)}`);
}

/** Reads a row of `windowSql` or `rowSql`. */
export function cellOf(row: Row, column: number): Cell {
  const fullBytes = (row[`bytes${column}`] ?? undefined) as number | undefined;
  return { value: row[`c${column}`] as SqlValue, fullBytes };
}

function over({ sql, columns }: Query, select: string): string {
  const names = columns.map((_, index) => `c${index}`).join(', ');
  return tagged(`WITH inspector_rows (${names}) AS (${sql}) ${select}`);
}

// Without an order of its own, the outer query keeps that of the user's.
function orderBy(sort?: Sort): string {
  if (!sort) return '';
  return ` ORDER BY inspector_rows.c${sort.column} ${sort.direction === 'ascending' ? 'ASC' : 'DESC'}`;
}
