// What can be read of history is read with SQL, and so can be live like any other query.

import { noHistoryError, type DatabaseError } from '../contract/errors.js';
import { valueOfCell, type Cell } from '../contract/history/cell.js';
import { HISTORY_TABLES } from '../contract/history/tables.js';
import { foldName } from '../contract/values/identifier.js';
import type { Row } from '../contract/values/value.js';
import type { PlainStatement } from '../statement/plain-statement.js';
import type { Client } from './client.js';
import type { Conflict } from './history-types.js';

const { rows, lost, refused, recorded, steps, checkpoints } = HISTORY_TABLES;

export const CHECKPOINTS: PlainStatement = {
  sql: `SELECT id, label, created_at AS createdAt FROM main.${checkpoints} ORDER BY position`,
};

export const CONFLICTS: PlainStatement = {
  sql: `SELECT t.name, t.key AS keyNames, t.columns, c.key, coalesce(c.state -> 3, '{}') AS cells, c.reason FROM (
    SELECT tbl, key, state, reason, 0 AS position FROM main.${rows} WHERE reason NOT NULL
    UNION ALL SELECT tbl, key, state, reason, rowid FROM main.${lost}
    UNION ALL SELECT tbl, key, state, 'refused', -1 FROM main.${refused} AS r
      CROSS JOIN main.${rows} USING (tbl, key) WHERE r.reason NOT NULL
  ) AS c CROSS JOIN main.${recorded} AS t ON t.tbl = c.tbl ORDER BY c.tbl, c.key, c.position`,
  mapping: { key: 'conflicts', map: (found) => found.map(conflictOf) },
};

/** One row, of `canUndo` and `canRedo`, each 0 or 1. */
export function stepsOf({ life }: Client): PlainStatement {
  const has = (isUndone: number): string =>
    `EXISTS (SELECT 1 FROM main.${steps} WHERE owner = ?1 AND is_undone = ${isUndone})`;
  return {
    sql: `SELECT ${has(0)} AS canUndo, ${has(1)} AS canRedo`,
    params: [life.settings.undoId],
  };
}

/** For an error from one of these statements. */
export function explained(error: DatabaseError): DatabaseError {
  return error.message.startsWith('no such table') ? noHistoryError() : error;
}

/** A live query's unchanged rows must map to the same objects. */
const conflicts = new WeakMap<Row, Conflict>();

function conflictOf(found: Row): Conflict {
  if (conflicts.has(found)) return conflicts.get(found)!;
  const read = <T>(column: string): T => JSON.parse(found[column] as string);
  const [keyCells, cells] = [
    read<Cell[]>('key'),
    new Map(Object.entries(read<Record<string, Cell>>('cells'))),
  ];
  const key = Object.fromEntries(
    read<string[]>('keyNames').map((name, at) => [name, valueOfCell(keyCells[at] ?? '')]),
  );
  const others = read<string[]>('columns').map((name) => [
    name,
    valueOfCell(cells.get(foldName(name)) ?? ''),
  ]);
  const row = Object.fromEntries([...Object.entries(key), ...others]);
  const conflict = { table: found.name, key, row, reason: found.reason } as Conflict;
  conflicts.set(found, conflict);
  return conflict;
}
