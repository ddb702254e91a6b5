import { isPlainObject } from '../rows/share-values.js';
import { classOf } from './params.js';

/** Text that is equal for equal values. Those that cannot be bound get one too. */
export function encodeValue(value: unknown, ancestors: unknown[] = []): string {
  const kind = classOf(value);
  if (typeof value === 'string') return JSON.stringify(value);
  if (Object(value) !== value) return kind === 'BigInt' ? `${value}n` : String(value);
  if (kind === 'Date') return `Date(${Number(value)})`;
  if (kind === 'ArrayBuffer') return encodeValue(new Uint8Array(value as ArrayBuffer));
  if (ArrayBuffer.isView(value)) return `${kind}(${value})`;
  if (ancestors.includes(value)) return 'Cycle';
  const encode = (part: unknown): string => encodeValue(part, [...ancestors, value]);
  if (kind === 'Array') return `[${Array.from(value as unknown[], encode).join()}]`;
  if (kind === 'Map' || kind === 'Set') return kind + encode([...(value as Set<unknown>)]);
  // A class may keep its state out of sight, as URL does, and tell it only as text.
  const name = isPlainObject(value) || !Object.getPrototypeOf(value) ? '' : encode(String(value));
  const entries = Object.entries(value as object);
  return `${name}{${entries
    .map(([key, part]) => `${encode(key)}:${encode(part)}`)
    .sort()
    .join()}}`;
}
