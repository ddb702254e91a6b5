import { classOf } from '../statement/params.js';

/** Options lie near the surface. Further down is whatever else the object happens to reach. */
const MAX_DEPTH = 6;

/** A number for each function's text, which keeps keys short. The program's size bounds it. */
const codeNumbers = new Map<string, number>();
const known = new WeakMap<object, string>();

/**
 * Text that is equal for two decoders or plugins with the same code and the same public fields, so
 * that one made anew in each render is still the same. It cannot see closures or private fields.
 * An object keeps its first fingerprint, or one that counts its calls would never stay the same.
 */
export function fingerprintOf(value: object): string {
  let fingerprint = known.get(value);
  if (fingerprint === undefined) known.set(value, (fingerprint = describe(value, [])));
  return fingerprint;
}

function describe(value: unknown, ancestors: unknown[]): string {
  if (typeof value === 'function') return describeCode(value);
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (ancestors.length === MAX_DEPTH || ancestors.includes(value)) return '…';

  const kind = classOf(value);
  if (kind === 'Date') return `Date(${Number(value)})`;
  if (kind === 'RegExp') return String(value);
  const path = [...ancestors, value];
  const isCollection = kind === 'Map' || kind === 'Set';
  const parts = Object.entries(isCollection ? [...(value as Set<unknown>)] : value).map(
    ([key, part]) => `${JSON.stringify(key)}:${describe(part, path)}`,
  );
  return `${describe(value.constructor, path)}{${parts.join()}}`;
}

function describeCode(code: { name: string }): string {
  // All bound functions have the same text, and differ only in name.
  const text = `${code.name} ${Function.prototype.toString.call(code)}`;
  if (!codeNumbers.has(text)) codeNumbers.set(text, codeNumbers.size);
  return `#${codeNumbers.get(text)}`;
}
