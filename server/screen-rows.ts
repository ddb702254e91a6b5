// Which pushed rows may be merged. One that may not holds back no other.

import { isStampedAfter, readRow, readRowId } from '../src/contract/history/read-row.js';
import { stateToJson } from '../src/contract/history/row-json.js';
import { latestAllowed } from '../src/contract/history/stamps.js';
import type { Refusal } from '../src/contract/sync/wire.js';
import type { Access } from './grant.js';
import type { OfferedRow } from './store.js';

export interface Screened {
  /** In the request. */
  index: number;
  /** Undefined if it names no row. One that is refused is still looked up, so that its client can go back to the stored one. */
  row: OfferedRow | undefined;
  refusal?: Refusal;
}

export function screenRows(rows: unknown[], { isReadOnly, tables }: Access): Screened[] {
  const latest = latestAllowed(Date.now());
  return rows.map((json, index) => {
    const read = readRow(json);
    const id = read?.id ?? readRowId(json);
    const refuse = (refusal: Refusal): Screened => ({ index, row: id, refusal });
    if (isReadOnly) return refuse('read-only');
    if (id && tables && !tables.has(id.table)) return refuse('table');
    if (!read) return refuse(Array.isArray(json) && json.length < 3 ? 'size' : 'invalid');
    if (isStampedAfter(read.state, latest)) return refuse('stamp');
    // Written anew, so that nothing is stored but what was checked.
    return { index, row: { ...read.id, state: stateToJson(read.state) } };
  });
}
