// Which migrations a database has had: a mark for each, which only the client can read.

import { DatabaseError } from '../../src/contract/errors.js';
import type { Connection } from '../sqlite/connection.js';
import { MIGRATION_RECORD } from '../tracking/reserved-names.js';
import type { Parts } from './parts.js';

const READ = `SELECT CAST(mark AS TEXT) FROM main.${MIGRATION_RECORD} WHERE mark NOT NULL ORDER BY rowid`;
// Unlike an INSERT, this leaves `changes()` and `last_insert_rowid()` alone.
const CREATE = `CREATE TABLE main.${MIGRATION_RECORD} AS SELECT value AS mark FROM json_each(?)`;

/**
 * `user_version` stays the count. The record ends before it where code that keeps none has migrated,
 * and what lies beyond it was taken back by hand.
 */
export function readRecord(connection: Connection): string[] {
  try {
    return connection.runOnce<[string]>(READ).flat().slice(0, Math.max(connection.userVersion, 0));
  } catch (error) {
    // There is none, or none that can be read. The next one takes its place.
    if (error instanceof DatabaseError) return [];
    throw error;
  }
}

/** In the open transaction, adds the `marks` that the database has had and `applied` lacks. */
export function writeRecord(
  { connection, stack, storage }: Parts,
  applied: string[],
  marks: string[],
): void {
  const added = marks.slice(applied.length, Math.max(connection.userVersion, 0));
  // A database in memory is never opened again.
  if (added.length === 0 || storage.kind === 'memory') return;
  stack.changeSchema(() => {
    connection.runOnce(`DROP TABLE IF EXISTS main.${MIGRATION_RECORD}`);
    connection.run(CREATE, [JSON.stringify([...applied, ...added])]);
  });
}
