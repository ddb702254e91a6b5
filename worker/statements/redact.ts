import { DatabaseError } from '../../src/contract/errors.js';
import { decodeText } from '../../src/contract/values/utf8.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';

// A message that a trigger spells out holds no value, even if it shares a word with one.
const IS_LITERAL = `SELECT 1 FROM (SELECT sql FROM sqlite_schema UNION ALL SELECT sql FROM temp.sqlite_schema)
  WHERE instr(sql, quote(?))`;

/** A longer blob may not fit in a string. */
const MAX_TEXT_BYTES = 2 ** 27;

// Where SQLite's messages repeat their input: in quotes, or after a colon.
const ECHOES = [/(?<=").*(?=")|(?<=').*(?=')/gs, /(?<=: )[^:]+$/gs];

/**
 * Takes bound values out of an error. Most messages name only the schema, but those of JSON paths,
 * FTS5 queries and RAISE can repeat a value, or a piece of one.
 */
export function redact(
  connection: Connection,
  error: DatabaseError,
  values: readonly SqlValue[],
): DatabaseError {
  if (error.code !== 'SQLITE_ERROR' && error.code !== 'SQLITE_CONSTRAINT_TRIGGER') return error;
  if (values.length === 0 || connection.run(IS_LITERAL, [error.message]).length > 0) return error;
  const { sql } = error;
  // Where SQLite wants text, it reads a blob as text.
  const texts = values
    .map((value) =>
      value instanceof Uint8Array
        ? decodeText(value.subarray(0, MAX_TEXT_BYTES))
        : String(value ?? ''),
    )
    .filter(Boolean);
  let message = error.message;
  for (const text of texts) {
    if (text.length > message.length) continue;
    for (const form of [text, text.replaceAll("'", "''")])
      message = message.replaceAll(patternOf(form), '…');
  }
  for (const echoes of ECHOES) {
    message = message.replace(echoes, (echo) => {
      const piece = unquoted(echo);
      return piece && texts.some((text) => unquoted(text).includes(piece)) ? '…' : echo;
    });
  }
  return new DatabaseError(error.code, message, { sql });
}

/** A short value is only taken out where it stands alone, or it would riddle every word. */
function patternOf(text: string): string | RegExp {
  if (text.length >= 4) return text;
  // Not `\b`, which knows only ASCII words, and so finds no edge on -5 or a name in Chinese.
  return new RegExp(`(?<!\\w)${text.replace(/[^\w\s]/g, '\\$&')}(?!\\w)`, 'g');
}

/** SQLite doubles the quotes of some input, and halves those of other. */
function unquoted(text: string): string {
  return text.replace(/['"]/g, '');
}
