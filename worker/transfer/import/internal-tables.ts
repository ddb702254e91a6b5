// Desktop tools dump SQLite's own tables like any other, though no statement may make them.

import { foldName } from '../../../src/contract/values/identifier.js';
import type { Connection } from '../../sqlite/connection.js';
import type { SqlReader } from '../../sqlite/sql-reader.js';
import { firstStatementOf, unquoted } from '../../sqlite/sql-tokens.js';

const SEQUENCE = 'sqlite_sequence';
const COLUMNS = new Map([
  [SEQUENCE, 'name,seq'],
  ['sqlite_stat1', 'tbl,idx,stat'],
  ['sqlite_stat2', 'tbl,idx,sampleno,sample'],
  ['sqlite_stat3', 'tbl,idx,neq,nlt,ndlt,sample'],
  ['sqlite_stat4', 'tbl,idx,neq,nlt,ndlt,sample'],
]);
/** This build never reads them. */
const UNUSED = ['sqlite_stat2', 'sqlite_stat3', 'sqlite_stat4'];

/** Far more than any of these statements takes. */
const STATEMENT_BYTES = 4_096;
const CREATE_TABLE = /^create table (?:if not exists )?(?:main \. )?(\w+) \( [^]* \)$/;
const DROP_TABLE = /^drop table (?:if exists )?(?:main \. )?(\w+)$/;
const CREATE_KEY_INDEX =
  /^create unique index (?:if not exists )?(?:main \. )?(sqlite_autoindex_.+?_\d+) on [^]* \)$/;

/** If the next statement makes or drops what is SQLite's own, does what it means, and moves past it. */
export function runInternalDefinition(connection: Connection, reader: SqlReader): boolean {
  const text = reader.peek(STATEMENT_BYTES);
  if (!/sqlite_/i.test(text)) return false;
  const { tokens, length } = firstStatementOf(text);
  const countOf = (wanted: string): number => tokens.filter((token) => token === wanted).length;
  // A file that was cut short here is SQLite's to refuse.
  if (countOf('(') !== countOf(')')) return false;
  const words = foldName(tokens.map(unquoted).join(' '));
  const [made = '', dropped = '', index] = [CREATE_TABLE, DROP_TABLE, CREATE_KEY_INDEX].map(
    (form) => form.exec(words)?.[1],
  );
  if (COLUMNS.has(made)) {
    makeTable(connection, made);
  } else if (COLUMNS.has(dropped)) {
    // The counters so far stay: the rows that raised them are still there.
    if (dropped !== SEQUENCE) connection.runOnce(`DROP TABLE IF EXISTS main.${dropped}`);
  } else if (!index || !exists(connection, index)) {
    return false;
  }
  reader.skip(text.slice(0, length));
  return true;
}

/** Dumps also fill these tables without making them. Says whether the error was for want of one. */
export function makeMissingTable(connection: Connection, { message }: Error): boolean {
  const name = /^no such table: (?:main\.)?(\w+)$/.exec(foldName(message))?.[1] ?? '';
  if (COLUMNS.has(name)) makeTable(connection, name);
  return COLUMNS.has(name);
}

export function tidyInternalTables(connection: Connection): void {
  for (const name of UNUSED) connection.runOnce(`DROP TABLE IF EXISTS main.${name}`);
  if (!exists(connection, SEQUENCE)) return;
  // Some tools put every value in quotes.
  connection.runOnce(
    `UPDATE main.${SEQUENCE} SET seq = CAST(seq AS INTEGER) WHERE typeof(seq) = 'text'`,
  );
  // A table's rows have made one counter, and the dump has added another. SQLite would read the first.
  connection.runOnce(
    `DELETE FROM main.${SEQUENCE} WHERE rowid NOT IN
       (SELECT id FROM (SELECT rowid AS id, max(seq) FROM main.${SEQUENCE} GROUP BY name))`,
  );
}

function makeTable(connection: Connection, name: string): void {
  if (exists(connection, name)) return;
  const wasWritable = connection.pragma('writable_schema');
  connection.runOnce('PRAGMA writable_schema = ON');
  connection.runOnce(`CREATE TABLE ${name}(${COLUMNS.get(name)})`);
  connection.runOnce(`PRAGMA writable_schema = ${wasWritable}`);
}

function exists(connection: Connection, name: string): boolean {
  return (
    connection.run('SELECT 1 FROM main.sqlite_schema WHERE name = ? COLLATE NOCASE', [name])
      .length > 0
  );
}
