// Between cells and SQLite's own values, with nothing lost either way.

import {
  blobCell,
  NULL_CELL,
  realCell,
  textCell,
  valueOfCell,
  type Cell,
} from '../../src/contract/history/cell.js';
import { DatabaseError } from '../../src/contract/errors.js';
import { fromBase64 } from '../../src/contract/values/base64.js';
import type { RawStatement } from '../sqlite/raw-statement.js';
import type { StoredValue } from '../sqlite/stored-value.js';

/** A row's record is one string, which must stay well within what an engine allows. */
const MAX_ROW_BYTES = 64 * 2 ** 20;

export function cellOf(value: StoredValue): Cell {
  if (value === null) return NULL_CELL;
  if (typeof value === 'bigint') return `i${value}`;
  if (typeof value === 'number') return realCell(value);
  return value.isText ? textCell(value.bytes) : blobCell(value.bytes);
}

/** Runs a statement, and gives each row. Nothing else may use the statement meanwhile. */
export function* cellRows(
  statement: RawStatement,
  params: readonly Cell[],
  width: number,
): Generator<Cell[]> {
  try {
    bindCells(statement, params);
    while (statement.step()) {
      const cells: Cell[] = [];
      for (let column = 0, bytes = 0; column < width; column++) {
        const value = statement.storedAt(column);
        if (value !== null && typeof value === 'object') bytes += value.bytes.length;
        if (bytes > MAX_ROW_BYTES) throw tooLargeError();
        cells.push(cellOf(value));
      }
      yield cells;
    }
  } finally {
    statement.reset();
  }
}

export function runWithCells(statement: RawStatement, params: readonly Cell[]): void {
  try {
    bindCells(statement, params);
    statement.step();
  } finally {
    statement.reset();
  }
}

function bindCells(statement: RawStatement, cells: readonly Cell[]): void {
  statement.bind(cells.map((cell) => (cell[0] === 'r' ? null : valueOfCell(cell))));
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!;
    if (cell[0] === 'r') statement.bindReal(at + 1, Number(cell.slice(1)));
    else if (cell[0] === 'x') statement.bindTextBytes(at + 1, fromBase64(cell.slice(1)));
  }
}

function tooLargeError(): DatabaseError {
  return new DatabaseError(
    'SQLITE_TOOBIG',
    `A row of a recorded table can take ${MAX_ROW_BYTES / 2 ** 20} MiB. Keep larger values in a ` +
      'table that history does not name.',
  );
}
