import type { TableKey, TableRegion } from './region.js';

/** How one table changed. What is undefined is not known, so it may be anything. */
export interface TableChange {
  /** Undefined also when rows came, went or moved. */
  columns?: Set<string>;
  /** For each key column, the digest of every value that a changed row had, before or after. */
  keys?: Map<string, Set<string>>;
}

/** Past this many keys, listing rows costs more than running the lookups again. */
export const MAX_KEYS = 2_000;

/** What a transaction changed. */
export class Report {
  readonly tables = new Map<TableKey, TableChange>();
  /** The schema or a setting changed, so any statement may now give something else. */
  schemaChanged = false;

  get isEmpty(): boolean {
    return this.tables.size === 0 && !this.schemaChanged;
  }

  /** Takes `change` over: the caller must not use it again. */
  add(table: TableKey, change: TableChange): void {
    const known = this.tables.get(table);
    if (!known) {
      this.tables.set(table, change);
      return;
    }
    known.columns = unite(known.columns, change.columns);
    for (const [column, digests] of known.keys ?? []) {
      const united = unite(digests, change.keys?.get(column));
      if (!united || united.size > MAX_KEYS) known.keys!.delete(column);
    }
  }

  addTablesOf(other: Report): void {
    for (const [table, change] of other.tables) this.add(table, change);
  }
}

/** Whether a change can reach the columns of a region. */
export function touchesColumns(change: TableChange, region: TableRegion): boolean {
  if (!change.columns || !region.columns) return true;
  for (const column of change.columns) if (region.columns.has(column)) return true;
  return false;
}

function unite(target?: Set<string>, more?: Set<string>): Set<string> | undefined {
  if (!target || !more) return undefined;
  for (const item of more) target.add(item);
  return target;
}
