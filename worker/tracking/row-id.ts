import type { SqlValue } from '../../src/contract/values/value.js';

/** Stands for a list of values as the key of a Map. */
export type RowId = number | string;

export function idOf(values: readonly SqlValue[]): RowId {
  const [first] = values;
  if (values.length === 1 && typeof first === 'number') return first;
  return JSON.stringify(
    values.map((value) => (value === null ? null : `${typeof value} ${value}`)),
  );
}
