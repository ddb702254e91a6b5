import type { SqlValue } from '../../hooks/index.js';

export interface Sort {
  column: number;
  direction: 'ascending' | 'descending';
}

/** A column's header goes from ascending to descending, and then back to the query's own order. */
export function nextSort(sort: Sort | undefined, column: number): Sort | undefined {
  if (sort?.column !== column) return { column, direction: 'ascending' };
  return sort.direction === 'ascending' ? { column, direction: 'descending' } : undefined;
}

/** For rows that SQL cannot read again. As in SQLite: NULL, numbers, text, and then blobs. */
export function sortRows(rows: SqlValue[][], { column, direction }: Sort): SqlValue[][] {
  const sign = direction === 'ascending' ? 1 : -1;
  return rows.toSorted((a, b) => sign * compare(a[column]!, b[column]!));
}

function compare(a: SqlValue, b: SqlValue): number {
  if (rankOf(a) !== rankOf(b) || a === null || b === null) return rankOf(a) - rankOf(b);
  if (a instanceof Uint8Array && b instanceof Uint8Array) {
    const at = a.findIndex((byte, index) => byte !== b[index]);
    return at < 0 ? a.length - b.length : a[at]! - (b[at] ?? -1);
  }
  return Number(a > b) - Number(a < b);
}

function rankOf(value: SqlValue): number {
  if (value === null) return 0;
  if (value instanceof Uint8Array) return 3;
  return typeof value === 'string' ? 2 : 1;
}
