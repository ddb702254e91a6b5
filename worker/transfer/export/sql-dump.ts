import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import type { Connection } from '../../sqlite/connection.js';
import { isCompleteSql } from '../../sqlite/sql-reader.js';
import { LOCAL_HISTORY, OWN_TABLES } from '../../tracking/reserved-names.js';
import type { Task } from '../task.js';
import { literalOf, textLiteral } from './sql-literal.js';

const PIECE_LENGTH = 2 ** 20;
const MAX_COLUMNS = 2_000;
const ROWID_NAMES = ['rowid', '_rowid_', 'oid'];
const IS_USERS = `NOT IN (${OWN_TABLES.map((table) => `'${table}'`).join()})`;

/** By the first two lines the shell knows a dump, and lets it write to the schema. By all, we know ours. */
export const DUMP_OPENING = [
  'PRAGMA foreign_keys=OFF;',
  'BEGIN TRANSACTION;',
  'PRAGMA ignore_check_constraints=ON;',
];

type SchemaRow = [type: string, name: string, sql: string, rootPage: number];

/** The database as SQL, in the form that the `sqlite3` shell writes and reads. */
export async function* sqlDump(connection: Connection, task: Task): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  let [piece, loaded] = ['', 0];
  for (const statement of statementsOf(connection)) {
    piece += `${statement}\n`;
    if (piece.length < PIECE_LENGTH && statement !== 'COMMIT;') continue;
    const bytes = encoder.encode(piece);
    piece = '';
    await task.report({ phase: 'write', loaded: (loaded += bytes.length), total: undefined });
    yield bytes;
  }
}

function* statementsOf(connection: Connection): Generator<string> {
  const schema = connection.runOnce<SchemaRow>(
    `SELECT type, name, sql, rootpage FROM main.sqlite_schema
     WHERE sql NOT NULL AND tbl_name ${IS_USERS} ORDER BY rowid`,
  );
  const ofType = (wanted: string): SchemaRow[] =>
    schema.filter(([type, name]) => type === wanted && !/^sqlite_/i.test(name));
  const has = (table: string): boolean => schema.some(([, name]) => name.toLowerCase() === table);
  // The text may end in a comment.
  const ended = (sql: string): string =>
    [';', '\n;', '*/;'].map((end) => sql + end).find((text) => isCompleteSql(connection, text))!;

  yield* DUMP_OPENING;
  for (const [, name, sql, rootPage] of ofType('table')) {
    if (!rootPage) continue;
    yield ended(sql);
    if (!LOCAL_HISTORY.includes(name)) yield* insertsOf(connection, name);
  }
  // CREATE VIRTUAL TABLE would make its own tables anew, which are among those above.
  for (const [, name, sql, rootPage] of ofType('table')) {
    if (rootPage) continue;
    const values = ["'table'", textLiteral(name), textLiteral(name), 0, textLiteral(sql)];
    yield 'PRAGMA writable_schema=ON;';
    yield `INSERT INTO sqlite_master(type,name,tbl_name,rootpage,sql) VALUES(${values.join()});`;
    yield 'PRAGMA writable_schema=RESET;';
  }
  if (has('sqlite_sequence')) {
    // Only making such a table makes the sequences' own, and the last one may have been dropped.
    let maker = 'sequence_maker';
    while (has(maker)) maker += '_';
    yield `CREATE TABLE ${maker}(id INTEGER PRIMARY KEY AUTOINCREMENT);`;
    yield* [`DROP TABLE ${maker};`, 'DELETE FROM sqlite_sequence;'];
    yield* insertsOf(connection, 'sqlite_sequence');
  }
  // Triggers come after the rows, which must not fire them.
  for (const [, , sql] of ['index', 'view', 'trigger'].flatMap(ofType)) yield ended(sql);
  if (has('sqlite_stat1')) {
    yield 'ANALYZE sqlite_master;';
    yield* insertsOf(connection, 'sqlite_stat1', `WHERE tbl ${IS_USERS}`);
  }
  for (const name of ['user_version', 'application_id']) {
    yield `PRAGMA ${name}=${connection.pragma(name)};`;
  }
  yield* ['PRAGMA ignore_check_constraints=OFF;', 'COMMIT;'];
}

function* insertsOf(connection: Connection, table: string, filter = ''): Generator<string> {
  const { names, areAll } = storedColumns(connection, table);
  const [target, list] = [quoteIdentifier(table), names.map(quoteIdentifier).join()];
  const start = `INSERT INTO ${target}${areAll ? '' : `(${list})`} VALUES(`;
  const rows = connection.prepare(`SELECT ${list} FROM main.${target} NOT INDEXED ${filter}`);
  try {
    while (rows.step()) yield `${start}${names.map((_, at) => literalOf(rows, at)).join()});`;
  } finally {
    rows.finalize();
  }
}

/** Without the generated ones, and with the rowid if no column is one: other tables may refer to it. */
function storedColumns(
  connection: Connection,
  table: string,
): { names: string[]; areAll: boolean } {
  const columns = connection.run<[string, number, number]>(
    "SELECT name, hidden, pk FROM pragma_table_xinfo(?, 'main')",
    [table],
  );
  const [[isWithoutRowid, hasKeyIndex]] = connection.run<[number, number]>(
    `SELECT wr, EXISTS (SELECT 1 FROM pragma_index_list(?1, 'main') WHERE origin = 'pk')
     FROM pragma_table_list(?1) WHERE schema = 'main'`,
    [table],
  ) as [[number, number]];
  const names = columns.flatMap(([name, hidden]) => (hidden ? [] : name));
  const hasAlias = columns.some(([, , pk]) => pk) && !hasKeyIndex;
  const rowid = ROWID_NAMES.find((free) => columns.every(([name]) => name.toLowerCase() !== free));
  if (isWithoutRowid || hasAlias || !rowid || names.length === MAX_COLUMNS)
    return { names, areAll: names.length === columns.length };
  return { names: [rowid, ...names], areAll: false };
}
