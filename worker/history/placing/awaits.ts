// A row that is set aside names what it waits for, so that a write retries only the rows that it can
// bring back. Two things may share a name: that costs a retry, and no more.

import { valueOfCell, type Cell } from '../../../src/contract/history/cell.js';
import { idOf, type RowId } from '../../../src/contract/history/read-row.js';
import type { ForeignKey } from '../recorded-table.js';

const MAX_LENGTH = 200;

/** For rows that are each other's parents, whom anything may hold up. */
export const ANY_CHANGE = 'any';

export function changeOf(rival: RowId): string {
  return `row ${idOf(rival)}`.slice(0, MAX_LENGTH);
}

export function arrivalOf({ parent, to, collations }: ForeignKey, values: Cell[]): string {
  const loose = values.map((cell, at) =>
    /^(binary|nocase|rtrim)$/i.test(collations[at]!) ? looseFormOf(cell) : '',
  );
  return `parent ${loose.join()} ${parent.name} ${to.join()}`.slice(0, MAX_LENGTH);
}

/** The same for any two values that an affinity or a built-in collation takes for equal. */
function looseFormOf(cell: Cell): string {
  if (cell[0] === 'b') return cell;
  const text = String(valueOfCell(cell)).trim().toLowerCase();
  return text === '' || Number.isNaN(Number(text)) ? text : String(Number(text));
}
