/**
 * Rows as they travel: every value in order, each a tag byte and its little-endian payload.
 * The worker copies bytes out of SQLite and compares results without ever building a string.
 */
export interface PackedRows {
  columns: string[];
  count: number;
  bytes: Uint8Array;
}

export const TAG_NULL = 0;
export const TAG_INT32 = 1;
export const TAG_FLOAT64 = 2;
export const TAG_INT64 = 3;
/** This tag and those after it are followed by a 32-bit length and that many bytes. */
export const TAG_ASCII = 4;
export const TAG_UTF8 = 5;
export const TAG_BLOB = 6;

/** How to make a live query's new result from its last one. */
export interface RowPatch {
  /** The rows that the last result did not have. */
  fresh: PackedRows;
  /**
   * Pairs of `from, count`: take `count` rows of the last result starting at `from`, or the next
   * `count` fresh rows when `from` is `FROM_FRESH`. Without it, `fresh` is the whole result.
   */
  runs?: number[];
}

export const FROM_FRESH = -1;

/** Appends to a patch's runs, or lengthens the last one. */
export function addRun(runs: number[], from: number, count: number): void {
  if (count === 0) return;
  const lastFrom = runs.at(-2);
  const continues =
    from === FROM_FRESH || lastFrom === FROM_FRESH
      ? from === lastFrom
      : lastFrom !== undefined && lastFrom + runs.at(-1)! === from;
  if (continues) runs[runs.length - 1]! += count;
  else runs.push(from, count);
}
