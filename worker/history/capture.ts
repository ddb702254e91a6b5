import { DatabaseError } from '../../src/contract/errors.js';
import { NULL_CELL, type Cell } from '../../src/contract/history/cell.js';
import type { Context } from './context.js';
import { editOf, NO_ROW } from './edits.js';
import { Placer } from './placing/placer.js';
import type { Key, RecordedTable } from './recorded-table.js';
import { isPlaced } from './row-store.js';
import type { StepWriter } from './steps.js';
import type { Touched } from './touched-rows.js';

/** Stamps how these rows now differ from their records, and brings back what that makes room for. */
export function capture(context: Context, touched: Touched, step: StepWriter | undefined): void {
  const { store } = context;
  const placer = new Placer(context, 'written');
  for (const [table, keys] of touched) {
    for (const key of keys) {
      if (hasNull(key)) checkNoNullKey(table);
      const id = { table: table.name, key };
      const stored = store.get(id);
      const edit = editOf(
        store,
        id,
        stored,
        table.read(key),
        isPlaced(stored) ? stored.state : NO_ROW,
      );
      if (!edit) continue;
      placer.written(stored, edit.row);
      step?.add(edit.change);
    }
  }
  step?.end();
  if (store.hadRowsAside) placer.settle();
}

function hasNull(key: Key): boolean {
  return key.includes('""') && (JSON.parse(key) as Cell[]).includes(NULL_CELL);
}

/** SQLite lets a primary key be NULL, in any number of rows, which nothing could then tell apart. */
export function checkNoNullKey(table: RecordedTable): void {
  if (!table.hasNullKey()) return;
  throw new DatabaseError(
    'SQLITE_CONSTRAINT_NOTNULL',
    `A row of ${table.table.name} has NULL in its primary key, so history cannot tell it from ` +
      'others. Give every row a key, or give the column a default.',
  );
}
