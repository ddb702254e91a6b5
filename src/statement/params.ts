import { DatabaseError } from '../contract/errors.js';
import { MAX_VALUE_BYTES, valueTooLargeError } from '../contract/values/limits.js';
import type { BoundParams, SqlValue } from '../contract/values/value.js';

/** A value's built-in class. Unlike `instanceof`, it sees through frames and jsdom. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Checks parameters and copies them, since they are sent later than they are given. */
export function bindParams(params: unknown, sql: string): BoundParams {
  if (params === undefined) return [];
  if (Array.isArray(params)) {
    const values = new Array<SqlValue>(params.length);
    for (let i = 0; i < params.length; i++) values[i] = bindValue(params[i], i + 1, sql);
    return values;
  }
  if (classOf(params) === 'Object') {
    return Object.fromEntries(
      Object.entries(params as object).map(([name, value]) => [name, bindValue(value, name, sql)]),
    );
  }
  throw new DatabaseError(
    'INVALID_PARAMETERS',
    `Parameters must be an array or an object, not ${classOf(params)}. Pass one value as [value].`,
    { sql },
  );
}

function bindValue(value: unknown, label: number | string, sql: string): SqlValue {
  if (typeof value === 'string' || value === null) return value;
  if (typeof value === 'number' && !Number.isNaN(value)) return value;
  if (typeof value === 'boolean') return value ? 1 : 0;
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
  const kind = classOf(value);
  // These would be copied here. A text is not, and is measured by the worker.
  if (Object(value).byteLength > MAX_VALUE_BYTES) throw valueTooLargeError(label, sql);
  if (kind === 'Uint8Array') return new Uint8Array(value as Uint8Array);
  if (kind === 'Float32Array') return new Uint8Array((value as Float32Array).slice().buffer);
  if (kind === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer).slice();
  const problem =
    PROBLEMS[kind] ??
    `is of type ${kind}, which SQLite cannot store. Pass JSON.stringify(value) or a Uint8Array.`;
  throw new DatabaseError('INVALID_PARAMETERS', `Parameter ${label} ${problem}`, { sql });
}

const PROBLEMS: Record<string, string> = {
  Undefined: 'is undefined. Pass null for NULL.',
  Number: 'is NaN, which SQLite would store as NULL. Pass a number or null.',
  BigInt: 'does not fit in 64 bits. Pass it as a string.',
  Date: 'is a Date. Pass date.toISOString() or date.getTime().',
  Array:
    'is an array. Use sql.list(values) for IN, or pass JSON.stringify(value) or a Float32Array.',
};
