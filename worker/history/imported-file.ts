// History's own tables in a file that is being imported. Anything may have been done to them.

import { invalidFileError } from '../../src/contract/errors.js';
import { isKeyJson, isStateJson, stateOfJson } from '../../src/contract/history/row-json.js';
import { latestAllowed, latestStamp } from '../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import type { Connection } from '../sqlite/connection.js';
import { LOCAL_HISTORY } from '../tracking/reserved-names.js';
import { areOwnTablesIntact, createOwnTables } from './own-tables.js';
import { readList } from './table-list.js';

const { settings, rows, lost, recorded } = HISTORY_TABLES;
const ODD_NUMBERS = `SELECT 1 FROM main.${rows} WHERE typeof(own) || typeof(round) || typeof(base) <> 'integerintegerinteger'
  UNION ALL SELECT 1 FROM main.${settings} WHERE typeof(exports) <> 'integer' LIMIT 1`;

/** Drops what belongs to another database, makes what is missing, and checks the rest. */
export function prepareOwnTables(connection: Connection): void {
  for (const table of LOCAL_HISTORY) connection.runOnce(`DROP TABLE IF EXISTS main.${table}`);
  try {
    createOwnTables(connection);
    if (!areOwnTablesIntact(connection) || connection.runOnce(ODD_NUMBERS).length > 0)
      throw new TypeError();
    for (const { key, columns, fresh } of readList(connection).values())
      if (![key, columns, fresh].every(isNames)) throw new TypeError();
    for (const table of [rows, lost]) checkRows(connection, table);
    connection.runOnce(
      `UPDATE main.${rows} SET reason = NULL, awaits = NULL WHERE reason NOT NULL AND
       (tbl NOT IN (SELECT tbl FROM main.${recorded}) OR json_array_length(state) = 3)`,
    );
  } catch (error) {
    if (/^SQLITE_(FULL|IOERR|NOMEM)/.test((error as { code?: string }).code ?? '')) throw error;
    throw invalidFileError(
      'its history is damaged. With sqlite3, drop its tables whose names begin with sqlitelive_, and import it again.',
    );
  }
}

function checkRows(connection: Connection, table: string): void {
  const latest = latestAllowed(Date.now());
  const statement = connection.prepare(`SELECT key, state FROM main.${table}`);
  try {
    while (statement.step()) {
      const [key, state] = [0, 1].map((column) => JSON.parse(statement.valueAt(column) as string));
      const isSound =
        isKeyJson(key) && isStateJson(state) && latestStamp(stateOfJson(state)) <= latest;
      if (!isSound) throw new TypeError();
    }
  } finally {
    statement.finalize();
  }
}

function isNames(list: unknown): boolean {
  return Array.isArray(list) && list.every((name) => typeof name === 'string');
}
