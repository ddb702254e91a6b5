// SQLite's defaults suit a native stack. A worker's is far smaller, and overflowing it ends the worker.

import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Wasm } from './wasm.js';

const [EXPR_DEPTH, LIKE_PATTERN_LENGTH, TRIGGER_DEPTH] = [3, 8, 10];

/** Matching takes a frame for each wildcard, and so for as little as two bytes. */
const MAX_PATTERN_BYTES = 4_000;
/** SQLite's default, for an expression and for triggers as they run. Those fit. */
const MAX_DEPTH = 1_000;
/** Views, generated columns and triggers take several frames for each level, as they compile. */
const MAX_NESTING = 400;

export function setLimits({ c }: Wasm, db: Pointer): void {
  c.sqlite3_limit(db, LIKE_PATTERN_LENGTH, MAX_PATTERN_BYTES);
}

/** One setting limits both nesting and expressions, so a long expression gets a second try. */
export function prepareWithinLimits(wasm: Wasm, db: Pointer, prepare: () => number): number {
  const { c } = wasm;
  c.sqlite3_limit(db, TRIGGER_DEPTH, MAX_NESTING);
  c.sqlite3_limit(db, EXPR_DEPTH, MAX_NESTING);
  let code = prepare();
  c.sqlite3_limit(db, EXPR_DEPTH, MAX_DEPTH);
  if (code !== SQLITE_OK && wasm.readString(c.sqlite3_errmsg(db))!.includes('Expression tree'))
    code = prepare();
  c.sqlite3_limit(db, TRIGGER_DEPTH, MAX_DEPTH);
  return code;
}

/** SQLite's message, with the limit and the fix where it names neither. */
export function withLimitNamed(message: string): string {
  if (message === 'LIKE or GLOB pattern too complex') {
    return `${message}: it is over the limit of ${MAX_PATTERN_BYTES} bytes. Shorten it, or use instr().`;
  }
  return /^(VIEWs|generated columns|triggers).* nested too deep$/.test(message)
    ? `${message}: the limit is ${MAX_NESTING} levels.`
    : message;
}
