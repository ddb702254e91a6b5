import type { BoundParams, SqlValue } from './value.js';

/** Many sets of parameters. One flat array is cloned much faster than an array for each set. */
export interface ParamRows {
  values: SqlValue[];
  /** For each set, how many of `values` it takes, or the set itself if it has names. */
  sets: (number | Record<string, SqlValue>)[];
}

export function addParamRow(rows: ParamRows, params: BoundParams): void {
  if (Array.isArray(params)) for (const value of params) rows.values.push(value);
  rows.sets.push(Array.isArray(params) ? params.length : params);
}

export function* eachParamRow({ values, sets }: ParamRows): Generator<BoundParams> {
  let at = 0;
  for (const set of sets) yield typeof set === 'number' ? values.slice(at, (at += set)) : set;
}
