// What holds for any way in which rows leave this database, or come into it.

import { DatabaseError } from '../../../src/contract/errors.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Context } from '../context.js';

const { settings } = HISTORY_TABLES;

export function checkCanExchange({ recorded }: Context): void {
  for (const { table } of recorded.tables.values()) {
    if (table.rowidAlias === undefined) continue;
    throw new DatabaseError(
      'INVALID_ARGUMENT',
      `The rows of ${table.name} cannot go between devices: SQLite numbers an INTEGER PRIMARY KEY, so ` +
        'two devices would both make row 1. Rebuild the table in a migration, with a key such as ' +
        `${table.rowidAlias} TEXT PRIMARY KEY NOT NULL DEFAULT (lower(hex(randomblob(16)))).`,
    );
  }
}

export function noteExchange({ connection, store }: Context, way: 'out' | 'in'): void {
  if (way === 'in' && store.hasExchanged) return;
  connection.run(`UPDATE main.${settings} SET has_exchanged = 1, exports = exports + ?`, [
    Number(way === 'out'),
  ]);
}
