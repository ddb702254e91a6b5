import { FROM_FRESH, type RowPatch } from '../contract/values/packed-rows.js';
import type { Row } from '../contract/values/value.js';
import { unpackRows } from './unpack-rows.js';

/** A live query's next result. The rows that the patch keeps are the same objects as before. */
export function patchRows(last: readonly Row[], { fresh, runs }: RowPatch): Row[] {
  const freshRows = unpackRows(fresh);
  if (!runs) return freshRows;
  const rows: Row[] = [];
  let nextFresh = 0;
  for (let i = 0; i < runs.length; i += 2) {
    const from = runs[i]!;
    const count = runs[i + 1]!;
    for (let n = 0; n < count; n++) {
      rows.push(from === FROM_FRESH ? freshRows[nextFresh++]! : last[from + n]!);
    }
  }
  return rows;
}
