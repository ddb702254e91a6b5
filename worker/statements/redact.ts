import { DatabaseError } from '../../src/errors.js';
import type { SqlValue } from '../../src/values/value.js';
import type { Connection } from '../sqlite/connection.js';

// A message that a trigger spells out holds no value, even if it shares a word with one.
const IS_LITERAL = `SELECT 1 FROM (SELECT sql FROM sqlite_schema UNION ALL SELECT sql FROM temp.sqlite_schema)
  WHERE instr(sql, quote(?))`;

// Where SQLite's messages repeat their input: in quotes, or after a colon.
const ECHOES = /(?<=").*(?=")|(?<=').*(?=')|(?<=: )[^:"']+$/gs;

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
  const texts = values
    .filter((value) => value !== null && typeof value !== 'object' && value !== '')
    .map(String);
  let message = error.message;
  for (const text of texts) {
    // A short value is only taken out where it stands alone, or it would riddle every word.
    const escaped = text.length > message.length ? '' : text.replace(/[^\w\s]/g, '\\$&');
    if (!escaped) continue;
    message = message.replace(new RegExp(text.length < 4 ? `\\b${escaped}\\b` : escaped, 'g'), '…');
  }
  message = message.replace(ECHOES, (echo) =>
    echo && texts.some((text) => text.includes(echo.replaceAll("''", "'"))) ? '…' : echo,
  );
  return new DatabaseError(error.code, message, { sql });
}
