import { DatabaseError, invalidFileError } from '../../../src/errors.js';
import { quoteIdentifier } from '../../../src/values/identifier.js';
import type { Connection } from '../../sqlite/connection.js';
import { RESERVED_PREFIX } from '../../tracking/reserved-names.js';
import { damagedError } from './refusals.js';

/** What another build of SQLite may have, and this one lacks. A missing table is missing anywhere. */
const LACKS =
  /^(no such (module|tokenizer|function|collation)|unknown function)|should this be a string literal/;

/** Refuses a database that is damaged, or that would fail only once it is used. */
export function checkStaged(connection: Connection): void {
  const objects = connection.runOnce<[string, string, string]>(
    'SELECT type, name, tbl_name FROM sqlite_schema',
  );
  const isOurs = (name: string): boolean => name.toLowerCase().startsWith(RESERVED_PREFIX);
  for (const [type, name] of objects) {
    if (isOurs(name) || (type !== 'table' && type !== 'view') || /^sqlite_/i.test(name)) continue;
    checkUsable(connection, type, name);
  }
  const [[verdict]] = connection.runOnce('PRAGMA integrity_check(1)') as [[string]];
  if (verdict !== 'ok') throw damagedError(verdict.replace(/^\*.*\n/, ''));
  // Another database's record of requests would answer for writes that it knows nothing of.
  for (const [type, name] of objects) {
    if (isOurs(name)) connection.runOnce(`DROP ${type} IF EXISTS ${quoteIdentifier(name)}`);
  }
}

/** Compiling each kind of statement also compiles the triggers, indexes and checks that it meets. */
function checkUsable(connection: Connection, type: string, name: string): void {
  const table = quoteIdentifier(name);
  const attempt = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof DatabaseError) || !error.code.startsWith('SQLITE_ERROR')) throw error;
      if (!LACKS.test(error.message)) return;
      throw invalidFileError(
        `its ${type} ${name}, or a trigger or index on it, needs what this build of SQLite lacks ` +
          `(${error.message}). There is no FTS3 or FTS4, and text takes single quotes. Change or ` +
          'drop it with sqlite3, and import it again.',
      );
    }
  };
  const compile = (sql: string): void => attempt(() => connection.prepare(sql).finalize());
  compile(`SELECT * FROM ${table}`);
  compile(`INSERT INTO ${table} DEFAULT VALUES`);
  compile(`DELETE FROM ${table} WHERE random()`);
  attempt(() => {
    const columns = connection
      .run<[string]>('SELECT name FROM pragma_table_info(?)', [name])
      .flat();
    const settings = columns.map((column) => `${quoteIdentifier(column)} = NULL`);
    compile(`UPDATE ${table} SET ${settings.join()}`);
  });
}
