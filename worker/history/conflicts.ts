import { DatabaseError } from '../../src/contract/errors.js';
import { cellOfValue, valueOfCell, type Cell } from '../../src/contract/history/cell.js';
import type { RowState } from '../../src/contract/history/merge.js';
import type { RowId } from '../../src/contract/history/read-row.js';
import type { ListedConflict } from '../../src/contract/history/requests.js';
import { stateOfJson } from '../../src/contract/history/row-json.js';
import { valuesOf } from '../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import { foldName } from '../../src/contract/values/identifier.js';
import type { Context } from './context.js';
import { editOf } from './edits.js';
import { Placer } from './placing/placer.js';
import { isPlaced } from './row-store.js';
import type { StepWriter } from './steps.js';
import { refusedKeys, restamp, takeTheirs } from './sync/refusals.js';

const { rows, lost, recorded, refused } = HISTORY_TABLES;
const LOST = `SELECT key, rowid FROM main.${lost} WHERE tbl = ? AND reason = ? ORDER BY rowid`;
const LOST_STATE = `SELECT state FROM main.${lost} WHERE rowid = ?`;
const FORGET = `DELETE FROM main.${lost} WHERE rowid = ?`;
const COUNT = `SELECT (SELECT count(*) FROM main.${rows} WHERE reason NOT NULL) +
  (SELECT count(*) FROM main.${lost} WHERE tbl IN (SELECT tbl FROM main.${recorded})) +
  (SELECT count(*) FROM main.${refused} WHERE reason NOT NULL AND tbl IN (SELECT tbl FROM main.${recorded}))`;

/** A version that a merge has done away with. */
interface Notice {
  rowid: number;
  state: RowState;
}

export function countConflicts({ connection }: Context): number {
  return connection.run<[number]>(COUNT)[0]![0];
}

/**
 * A row that is set aside is deleted, on every device, and one that was refused gives way to the
 * server's. One that is no longer listed is left as it is.
 */
export function discardConflict(context: Context, conflict: ListedConflict): void {
  const { store } = context;
  const found = find(context, conflict);
  if (!found) return;
  if (found.notice) return forget(context, found.notice);
  if (conflict.reason === 'refused') return takeTheirs(context, found);
  const stored = store.get(found);
  const placer = new Placer(context, 'written');
  placer.change(stored, editOf(store, found, stored, undefined)!.row);
  placer.settle();
}

/** Writes the listed row, with these changes, into its table. */
export function mendConflict(
  context: Context,
  conflict: ListedConflict,
  changes: [string, Cell][],
  step: StepWriter | undefined,
): void {
  const { store, recorded } = context;
  const found = find(context, conflict);
  if (!found) {
    throw new DatabaseError(
      'INVALID_ARGUMENT',
      'This conflict is no longer listed. Read them again.',
    );
  }
  const table = recorded.tables.get(found.table)!;
  if (conflict.reason === 'refused') restamp(context, found);
  const stored = store.get(found);
  const values = valuesOf((found.notice ?? stored!).state);
  if (!values) {
    throw new DatabaseError(
      'INVALID_ARGUMENT',
      'What the server refused is the delete of this row. Discard the conflict to get the row back.',
    );
  }
  for (const [name, value] of changes) {
    if (conflict.key[name] === value) continue;
    const column = table.columns.find((each) => each.name === foldName(name));
    if (!column) {
      throw new DatabaseError(
        'INVALID_ARGUMENT',
        `mend cannot set ${name}: ${table.table.name} has no such column, or it is generated or in ` +
          'the primary key. For another key, insert the row anew, and discard the conflict.',
      );
    }
    values.set(column.name, table.asStored(column, value));
  }
  const edit = editOf(store, found, stored, values);
  const placer = new Placer(context, 'strict');
  if (edit) placer.change(stored, edit.row);
  else placer.wish(stored!);
  placer.settle();
  // Undoing it must not delete a row that was only hidden.
  if (edit && (isPlaced(stored) || !stored?.state.cells)) step?.add(edit.change);
  step?.end();
  if (found.notice) forget(context, found.notice);
}

function forget({ connection, store }: Context, { rowid }: Notice): void {
  connection.run(FORGET, [rowid]);
  store.report(lost);
}

function find(
  context: Context,
  conflict: ListedConflict,
): (RowId & { notice?: Notice }) | undefined {
  const { connection, store, recorded } = context;
  const table = recorded.tables.get(foldName(conflict.table));
  if (!table) return undefined;
  const wanted = table.key.map(({ spelling }) => conflict.key[spelling] ?? '');
  const isWanted = (key: string): boolean => {
    const cells = JSON.parse(key) as Cell[];
    return wanted.every((cell, at) => cell === asRead(cells[at]));
  };
  const isMeant = ({ state }: Pick<Notice, 'state'>): boolean =>
    table.columns.every(
      ({ name, spelling }) => conflict.row?.[spelling] === asRead(state.cells?.get(name)?.value),
    );
  if (conflict.reason !== 'deleted' && conflict.reason !== 'replaced') {
    const listed =
      conflict.reason === 'refused'
        ? refusedKeys(context, table.name).map((key) => ({ table: table.name, key }))
        : store.aside();
    // Several keys can read the same: 1 and 1.0, or one that is too long for its table.
    const ids = listed.filter((id) => id.table === table.name && isWanted(id.key));
    return ids.find((id) => isMeant(store.get(id)!)) ?? ids[0];
  }
  const notices = connection
    .run<[string, number]>(LOST, [table.name, conflict.reason])
    .filter(([key]) => isWanted(key))
    .map(([key, rowid]) => {
      const [json] = connection.run<[string]>(LOST_STATE, [rowid])[0]!;
      return { key, rowid, state: stateOfJson(JSON.parse(json)) };
    });
  const notice = notices.find(isMeant) ?? notices[0];
  return notice && { table: table.name, key: notice.key, notice };
}

/** An application has a value as a query would give it, where 1.0 is 1. */
function asRead(cell: Cell = ''): Cell {
  return cellOfValue(valueOfCell(cell));
}
