import { DatabaseError } from '../errors.js';

/** SQLite's own limit for one text, blob or row. */
export const MAX_VALUE_BYTES = 1_000_000_000;

export function isTooLong(text: string): boolean {
  if (text.length * 3 <= MAX_VALUE_BYTES) return false;
  let bytes = 0;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    // Each half of a surrogate pair takes two.
    bytes += unit < 0x80 ? 1 : unit < 0x800 || unit >> 11 === 0x1b ? 2 : 3;
  }
  return bytes > MAX_VALUE_BYTES;
}

export function valueTooLargeError(label: number | string, sql: string): DatabaseError {
  return new DatabaseError(
    'SQLITE_TOOBIG',
    `Parameter ${label} is over the limit of ${MAX_VALUE_BYTES} bytes. Store it in parts, or as a file.`,
    { sql },
  );
}

/** A timer with a longer delay overflows, and fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;
