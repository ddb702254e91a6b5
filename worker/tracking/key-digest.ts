import type { SqlValue } from '../../src/contract/values/value.js';

// Whether two keys are equal depends on the column's affinity and collation. A digest sidesteps
// both: values that SQLite could find equal, under any affinity and any built-in collation, have
// the same digest. Different values may share one too, which only costs a needless run.

const PLAIN_INTEGER = /^-?\d{1,18}$/;
const ANY_NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;
const BLOB_PREFIX_BYTES = 32;

/** The digest of a value in a changed row. */
export function digestOf(value: SqlValue): string {
  if (typeof value === 'string') {
    const text = trimKey(value).toLowerCase();
    return PLAIN_INTEGER.test(text) ? String(Number(text)) : text;
  }
  if (value === null) return '';
  if (typeof value === 'object') return value.subarray(0, BLOB_PREFIX_BYTES).join();
  return String(Number(value));
}

/**
 * The digest of a value that a query looks up. It is undefined where SQLite's own conversion
 * between text and a real number would decide what matches.
 */
export function lookupDigestOf(value: SqlValue): string | undefined {
  if (typeof value === 'number' && !Number.isSafeInteger(value)) return undefined;
  if (typeof value === 'string' || typeof value === 'bigint') {
    const text = trimKey(String(value));
    if (ANY_NUMBER.test(text) && !PLAIN_INTEGER.test(text)) return undefined;
  }
  return digestOf(value);
}

/** NOCASE stops at a NUL, and RTRIM ignores trailing spaces. */
function trimKey(text: string): string {
  const end = text.indexOf('\0');
  return (end < 0 ? text : text.slice(0, end)).trimEnd();
}
