import { foldName } from '../values/identifier.js';
import type { RowState, Stamp } from './merge.js';
import { isKeyJson, isStateJson, stateOfJson } from './row-json.js';
import { latestStamp } from './stamps.js';

export interface RowId {
  /** In lower case. It need not be one that this database has. */
  table: string;
  /** JSON, of an array of cells. */
  key: string;
}

/** A row from elsewhere. */
export interface ArrivedRow {
  id: RowId;
  state: RowState;
}

/** No key's JSON is the start of another's, so no two rows share one. */
export const idOf = ({ table, key }: RowId): string => `${key}${table}`;

/** Reads `[table, key, state]`. Undefined for anything else. */
export function readRow(json: unknown): ArrivedRow | undefined {
  const id = readRowId(json);
  const state = id && (json as unknown[])[2];
  return id && isStateJson(state) ? { id, state: stateOfJson(state) } : undefined;
}

export function readRowId(json: unknown): RowId | undefined {
  const [table, key] = Array.isArray(json) ? json : [];
  if (typeof table !== 'string' || /[\0\p{Surrogate}]/u.test(table) || !isKeyJson(key))
    return undefined;
  return { table: foldName(table), key: JSON.stringify(key) };
}

export function isStampedAfter(state: RowState, latest: Stamp): boolean {
  return Math.max(latestStamp(state), state.seen) > latest;
}
