import { DatabaseError, invalidFileError } from '../../../src/contract/errors.js';
import { foldName, quoteIdentifier } from '../../../src/contract/values/identifier.js';
import type { Connection } from '../../sqlite/connection.js';

/** What another build of SQLite may have, and this one lacks. A missing table is missing anywhere. */
const LACKS =
  /^(no such (module|tokenizer|function|collation)|unknown function)|should this be a string literal/;

const OBJECTS = 'SELECT type, name, tbl_name, sql FROM sqlite_schema WHERE sql NOT NULL';

type SchemaRow = [type: string, name: string, table: string, sql: string];

/**
 * Refuses a database that would fail only once it is used. What the `current` one has too is let
 * through, or one dead view would keep every backup of it from being restored.
 */
export function checkSupported(staged: Connection, current: Connection): void {
  const known = new Set(current.runOnce<SchemaRow>(OBJECTS).map(([, , , sql]) => sql));
  const objects = staged.runOnce<SchemaRow>(OBJECTS);
  const changed = new Set(
    objects.flatMap(([, , table, sql]) => (known.has(sql) ? [] : foldName(table))),
  );
  for (const [type, name] of objects) {
    const isUsers = (type === 'table' || type === 'view') && !/^sqlite_/i.test(name);
    if (isUsers && changed.has(foldName(name))) checkUsable(staged, type, name);
  }
}

/** FTS5 looks for its tokenizer only once it has text to split. */
export function unknownTokenizerOf(connection: Connection, table: string): Error | undefined {
  try {
    connection.runOnce(`SELECT 1 FROM main.${quoteIdentifier(table)}('a') LIMIT 1`);
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    if (error.message.startsWith('no such tokenizer')) return error;
  }
  return undefined;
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
      const fix = /function|collation/.test(error.message)
        ? 'Open the database with a worker that defines it'
        : 'There is no FTS3 or FTS4, and text takes single quotes. Change it with sqlite3';
      throw invalidFileError(
        `its ${type} ${name}, or a trigger or index on it, needs what this SQLite lacks ` +
          `(${error.message}). ${fix}, or pass allowUnsupported: true.`,
      );
    }
  };
  const compile = (sql: string): void => attempt(() => connection.prepare(sql).finalize());
  compile(`SELECT * FROM ${table}`);
  attempt(() => {
    const error = type === 'table' && unknownTokenizerOf(connection, name);
    if (error) throw error;
  });
  compile(`INSERT INTO ${table} DEFAULT VALUES`);
  compile(`DELETE FROM ${table} WHERE random()`);
  attempt(() => {
    const columns = connection
      .run<[string]>('SELECT name FROM pragma_table_info(?)', [name])
      .flat();
    const settings = columns.map((column) => `${quoteIdentifier(column)} = NULL`);
    compile(`SELECT 1 FROM ${table} ORDER BY ${columns.map(quoteIdentifier).join()}`);
    compile(`UPDATE ${table} SET ${settings.join()}`);
  });
}
