// The tables of the store. `docs/sync-server.md` gives the same SQL, to run by hand.

import { DatabaseError, messageOf } from '../../src/contract/errors.js';

// jsonb refuses NUL and lone surrogates, so the view shows U+FFFD for them. The tables keep them.
export const SCHEMA = String.raw`CREATE TABLE IF NOT EXISTS sqlitelive_spaces (
  space text PRIMARY KEY, seq bigint NOT NULL, number bigint NOT NULL, token text NOT NULL
);
CREATE TABLE IF NOT EXISTS sqlitelive_commits (
  space text, number bigint, token text NOT NULL, PRIMARY KEY (space, number)
);
CREATE TABLE IF NOT EXISTS sqlitelive_rows (
  id bytea PRIMARY KEY, space text NOT NULL, seq bigint NOT NULL,
  tbl text NOT NULL, key text NOT NULL, state text NOT NULL, UNIQUE (space, seq)
);
CREATE OR REPLACE FUNCTION sqlitelive_json(text) RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
  SELECT regexp_replace(replace($1, '\\', '\u005c'), '\\u(0000|d[89a-f]..)', '\\ufffd', 'g')::jsonb
$$;
CREATE OR REPLACE FUNCTION sqlitelive_value(text) RETURNS jsonb LANGUAGE sql STABLE AS $$
  SELECT CASE WHEN $1 = '' THEN 'null'::jsonb
    WHEN $1 ~ '^[ir]-?[0-9]' THEN substr($1, 2)::jsonb ELSE to_jsonb(substr($1, 2)) END
$$;
CREATE OR REPLACE VIEW sqlitelive_synced AS SELECT space, tbl, seq,
  (SELECT jsonb_agg(sqlitelive_value(cell) ORDER BY n)
    FROM jsonb_array_elements_text(sqlitelive_json(key)) WITH ORDINALITY AS k (cell, n)) AS key,
  (SELECT coalesce(jsonb_object_agg(name, sqlitelive_value(cell)), '{}')
    FROM jsonb_each_text(sqlitelive_json(state) -> 3) AS c (name, cell)) AS data
  FROM sqlitelive_rows WHERE state LIKE '%}]';
`;

/** Two handlers that start together would trip over each other, in spite of `IF NOT EXISTS`. */
export const CREATE_SCHEMA = `SELECT pg_advisory_xact_lock(hashtext('sqlitelive_rows')); ${SCHEMA}`;

export function cannotCreateError(cause: unknown): DatabaseError {
  return new DatabaseError(
    'SYNC_FAILED',
    'The tables of sync are not on the search_path, and could not be made. If this role may not ' +
      `create them, run the SQL of docs/sync-server.md as one that may. Cause: ${messageOf(cause)}`,
    { cause },
  );
}

export function isMissingTable(error: unknown): boolean {
  const { code, message } = Object(error);
  // A PGlite in a worker passes on only the message.
  return code ? code === '42P01' : /^relation "sqlitelive_\w+" does not exist/.test(message);
}
