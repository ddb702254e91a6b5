import { foldName } from '../../src/contract/values/identifier.js';
import type { Action } from '../sqlite/handle.js';
import { tableKey, type TableKey } from './region.js';
import { RESERVED_PREFIX } from './reserved-names.js';

const [ACTION_DELETE, ACTION_INSERT, ACTION_UPDATE, ACTION_ALTER_TABLE] = [9, 18, 23, 26];
const ACTION_FUNCTION = 31;

/**
 * All that a statement could write, through triggers and foreign keys too, as SQLite's authorizer
 * tells it. Dropping a table or view counts as deleting from it.
 */
export class WriteSet {
  /** For each table, the columns that it sets, and whether it inserts or deletes. */
  readonly tables = new Map<TableKey, { columns: Set<string>; addsOrRemovesRows: boolean }>();
  /** The names of the triggers that it can fire. */
  readonly triggers = new Set<string>();
  /** The functions that it, and the application's triggers, can call. In lower case. */
  readonly functions = new Set<string>();

  add({ code, first = '', second = '', database = 'main', trigger }: Action): void {
    if (trigger?.startsWith(RESERVED_PREFIX) && code === ACTION_FUNCTION) return;
    if (trigger !== undefined) this.triggers.add(foldName(trigger));
    if (code === ACTION_UPDATE) {
      this.#table(tableKey(database, first)).columns.add(foldName(second));
    } else if (code === ACTION_INSERT || code === ACTION_DELETE) {
      this.#table(tableKey(database, first)).addsOrRemovesRows = true;
    } else if (code === ACTION_ALTER_TABLE) {
      this.#table(tableKey(first, second)).addsOrRemovesRows = true;
    } else if (code === ACTION_FUNCTION) {
      this.functions.add(second.toLowerCase());
    }
  }

  #table(key: TableKey): { columns: Set<string>; addsOrRemovesRows: boolean } {
    let table = this.tables.get(key);
    if (!table) this.tables.set(key, (table = { columns: new Set(), addsOrRemovesRows: false }));
    return table;
  }
}
