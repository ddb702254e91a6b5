// The tables of one space. They are no migration, so that a subclass can have a list of its own.

/** A cell as JSON. `substr` would end the text itself at a NUL, and so cuts it once it is quoted. */
const VALUE = `json(CASE WHEN cell.value = '' THEN 'null'
  WHEN cell.value GLOB '[ir][0-9]*' OR cell.value GLOB '[ir]-[0-9]*' THEN substr(cell.value, 2)
  ELSE '"' || substr(json_quote(cell.value), 3) END)`;

export const SCHEMA = `CREATE TABLE IF NOT EXISTS sqlitelive_commits (
  number INTEGER PRIMARY KEY, token TEXT NOT NULL, seq INTEGER NOT NULL
);
CREATE TABLE IF NOT EXISTS sqlitelive_rows (
  seq INTEGER PRIMARY KEY, tbl TEXT NOT NULL, key TEXT NOT NULL, state TEXT NOT NULL, UNIQUE (tbl, key)
);
CREATE VIEW IF NOT EXISTS sqlitelive_synced AS SELECT tbl, seq,
  (SELECT json_group_array(${VALUE}) FROM json_each(r.key) AS cell) AS key,
  (SELECT json_group_object(cell.key, ${VALUE}) FROM json_each(r.state, '$[3]') AS cell) AS data
  FROM sqlitelive_rows AS r WHERE state LIKE '%}]';`;

export function isMissingTable(error: unknown): boolean {
  return error instanceof Error && error.message.startsWith('no such table: sqlitelive_');
}
