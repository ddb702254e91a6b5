import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import type { DurableStorage } from '../platform.js';
import type { Binding, Bound } from './bind.js';
import { exec } from './exec.js';
import type { ParsedStatement } from './parse-statement.js';
import { refusedError } from './refusals.js';

/** The platform's errors have no fields, only a message of this form. */
const MESSAGE = /^(.*?)(?: at offset (\d+))?: (SQLITE_\w+)(?: \(extended: (SQLITE_\w+)\))?$/s;

const ADVICE: [RegExp, string][] = [
  [/^string or blob too big/, '2 MB in a value or a row. Store it in parts'],
  [/^statement too long/, '100 kB of SQL in a statement. Bind the values, or use executeMany'],
  [/^too many columns/, '100 columns. Use fewer'],
  [/^too many terms in compound/, '5 terms in a UNION. Nest them, or use VALUES'],
  [/^LIKE or GLOB pattern too complex/, '50 bytes in a pattern. Use instr()'],
  [/^Expression tree is too large/, '100 levels in an expression. Split it, or use IN'],
  [/^too many levels of trigger/, '10 levels of triggers and cascades. Use WITH RECURSIVE'],
  // SQLite has no other words for a program that is too long.
  [/^out of memory/, '25,000 steps in a compiled statement. Use executeMany for many rows'],
];

/** Makes a typed error of what the platform threw. That is no `cause`, as it may hold a bound value. */
export function sqliteError(
  storage: DurableStorage,
  thrown: unknown,
  statement: ParsedStatement,
  bound: Bound,
  prefixLength = 0,
): DatabaseError {
  const { sql } = statement;
  const [, text = messageOf(thrown), bytes, primary, extended] =
    MESSAGE.exec(messageOf(thrown)) ?? [];
  const code = (extended ?? primary ?? 'SQLITE_ERROR') as `SQLITE_${string}`;
  if (code === 'SQLITE_AUTH' || (code === 'SQLITE_ERROR' && text.startsWith('not authorized'))) {
    return refusedError(
      `The Durable Object refused this statement (${text}). It has no TEMP tables, ATTACH or ` +
        'R*Tree, only some pragmas and functions, and keeps names that begin with _cf_ for ' +
        'itself. Use ordinary tables.',
      sql,
    );
  }
  const advice = ADVICE.find(([pattern]) => pattern.test(text))?.[1];
  if (advice)
    return new DatabaseError(code, `${text}: a Durable Object takes at most ${advice}.`, { sql });
  if (bytes)
    return new DatabaseError(code, text, {
      sql,
      offset: offsetOf(Number(bytes) - prefixLength, statement, bound),
    });
  return new DatabaseError(code, withoutValues(storage, code, text, bound), { sql });
}

/** SQLite counts bytes, and in the text that it was sent. */
function offsetOf(bytes: number, { start, tokens, text }: ParsedStatement, bound: Bound): number {
  const sent = new TextEncoder().encode(bound.text).subarray(0, bytes);
  let offset = new TextDecoder().decode(sent).length;
  for (const token of tokens) {
    if (token.at >= offset) break;
    offset -= (bound.replace(token) ?? token.text).length - token.text.length;
  }
  return start + Math.min(offset, text.length);
}

/** The messages of JSON paths, FTS5 queries and RAISE can repeat a bound value, or a piece of one. */
function withoutValues(storage: DurableStorage, code: string, text: string, bound: Bound): string {
  if (bound.values.length === 0) return text;
  if (code === 'SQLITE_CONSTRAINT_TRIGGER') {
    const literal = exec(storage, 'SELECT 1 FROM sqlite_schema WHERE instr(sql, quote(?))', text);
    return literal.length > 0 ? text : bound.values.reduce(without, text);
  }
  const hasRun = code === 'SQLITE_ERROR' && compiles(storage, bound);
  return hasRun ? text.replace(/(: |["']).*/s, (_, start) => (start === ': ' ? ': …' : '…')) : text;
}

function without(text: string, value: Binding): string {
  const shown = value instanceof Uint8Array ? new TextDecoder().decode(value) : String(value ?? '');
  return shown ? text.replaceAll(shown, '…') : text;
}

function compiles(storage: DurableStorage, { text, values }: Bound): boolean {
  try {
    exec(storage, `EXPLAIN ${text}`, ...values);
    return true;
  } catch {
    return false;
  }
}
