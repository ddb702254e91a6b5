import type { Connection } from '../../sqlite/connection.js';

const QUOTING = `SELECT rowid FROM main.sqlite_schema
  WHERE type IN ('view', 'trigger') AND instr(sql, '"')`;
const SCRATCH = 'main.sqlitelive_quotes';

type Definition = [rowid: number, sql: string];

/**
 * Puts the text that views and triggers have in double quotes into single ones. Unlike a table or an
 * index, they are compiled with each statement that uses them, where double quotes are for names.
 * The connection must allow double quotes, and have no transaction open.
 */
export function requoteViewsAndTriggers(connection: Connection): void {
  const ids = connection.runOnce<[number]>(QUOTING).flat();
  if (ids.length === 0) return;
  // This also has ALTER TABLE pass over a view that does not compile.
  connection.runOnce('PRAGMA writable_schema = ON');
  // Only SQLite can tell text from a name, and it does so for the whole schema before it renames a column.
  connection.runOnce('BEGIN');
  connection.runOnce(`CREATE TABLE ${SCRATCH} (a)`);
  connection.runOnce(`ALTER TABLE ${SCRATCH} RENAME a TO b`);
  const requoted = connection.runOnce<Definition>(
    `SELECT rowid, sql FROM main.sqlite_schema WHERE rowid IN (${ids.join()})`,
  );
  connection.runOnce('ROLLBACK');
  connection.runOnce('BEGIN');
  for (const definition of requoted)
    connection.run('UPDATE main.sqlite_schema SET sql = ?2 WHERE rowid = ?1', definition);
  connection.runOnce('COMMIT');
  connection.runOnce('PRAGMA writable_schema = RESET');
}
