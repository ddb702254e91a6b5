import { DatabaseError } from '../../src/errors.js';
import type { SqlValue } from '../../src/values/value.js';

// Where SQLite's messages repeat their input: in quotes, or after a colon.
const ECHOES = /(?<=").*(?=")|(?<=').*(?=')|(?<=: )[^:"']+$/gs;

/**
 * Takes bound values out of an error. Most messages name only the schema, but those of JSON paths,
 * FTS5 queries and RAISE can repeat a value, or a piece of one.
 */
export function redact(error: DatabaseError, values: readonly SqlValue[]): DatabaseError {
  if (error.code !== 'SQLITE_ERROR' && error.code !== 'SQLITE_CONSTRAINT_TRIGGER') return error;
  const { sql = '' } = error;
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
