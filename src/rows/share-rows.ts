import type { Row } from '../contract/values/value.js';

/**
 * Swaps each row for an equal one of the last result. The worker's patches do this as a rule, but
 * a new worker does not know the last result.
 */
export function shareRows(last: readonly Row[], next: Row[]): Row[] {
  if (last.length === 0) return next;
  const unused = new Map<string, Row[]>();
  for (const row of [...last].reverse()) {
    const key = contentOf(row);
    const rows = unused.get(key);
    if (rows) rows.push(row);
    else unused.set(key, [row]);
  }
  return next.map((row) => unused.get(contentOf(row))?.pop() ?? row);
}

/** Text that is equal for equal rows, or for equal bound parameters. */
export function contentOf(row: object): string {
  return JSON.stringify(
    Object.entries(row).map(([column, value]) => [column, typeof value, String(value)]),
  );
}
