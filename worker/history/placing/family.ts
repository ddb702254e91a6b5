// Who is whose parent, among the rows in the tables and those that are set aside.

import type { Cell } from '../../../src/contract/history/cell.js';
import { idOf, type RowId } from '../../../src/contract/history/read-row.js';
import { FIRST_LIFE, withLife } from '../../../src/contract/history/stamps.js';
import type { Context } from '../context.js';
import type { ForeignKey, RecordedTable } from '../recorded-table.js';
import { isPlaced, newRow, type StoredRow } from '../row-store.js';
import { arrivalOf } from './awaits.js';

/** What a row holds in the columns of one of its foreign keys. */
export interface Reference {
  key: ForeignKey;
  values: Cell[];
}

export class Family {
  constructor(private readonly context: Context) {}

  tableOf({ table }: RowId): RecordedTable {
    return this.context.recorded.tables.get(table)!;
  }

  /** A row that is in its table. If another program has put it there, it is stamped now. */
  placedRow(id: RowId): StoredRow {
    const { store } = this.context;
    const row = store.get(id);
    if (isPlaced(row)) return row;
    const life = row ? row.state.life + 1 : FIRST_LIFE;
    return store.save(row, newRow(id, withLife(row?.state, this.tableOf(id).read(id.key), life)));
  }

  referencesOf(row: StoredRow): Reference[] {
    return referencesIn(this.tableOf(row), this.tableOf(row).parents, 'from', row);
  }

  /** What its children would hold. */
  referencesTo(row: StoredRow): Reference[] {
    return referencesIn(this.tableOf(row), this.tableOf(row).children, 'to', row);
  }

  placedParent({ key: { parent, to, collations }, values }: Reference): RowId | undefined {
    const [key] = parent.find(to, collations, values);
    return key === undefined ? undefined : { table: parent.name, key };
  }

  placedChildren({ key: { child, from, collations }, values }: Reference): RowId[] {
    return child.find(from, collations, values).map((key) => ({ table: child.name, key }));
  }

  missingParentsOf(row: StoredRow): Reference[] {
    return this.referencesOf(row).filter((reference) => !this.placedParent(reference));
  }

  /** A parent that is not in its table: set aside, or for a reference to a primary key, deleted. */
  storedParent(reference: Reference): StoredRow | undefined {
    const { store } = this.context;
    const { parent, to } = reference.key;
    const key = parent.key.map(({ name }) => reference.values[to.indexOf(name)]);
    if (to.length === key.length && !key.includes(undefined))
      return store.get({ table: parent.name, key: JSON.stringify(key) });
    // Looking through all that is set aside is worth it only where rows can form a circle.
    if (!parent.circle.has(reference.key.child)) return undefined;
    const wanted = arrivalOf(reference.key, reference.values);
    return store
      .aside()
      .filter(({ table }) => table === parent.name)
      .map((id) => store.get(id)!)
      .sort((a, b) => a.state.rank - b.state.rank || (a.key < b.key ? -1 : 1))
      .find((row) => {
        const values = parent.cellsIn(to, row.key, row.state);
        return values && arrivalOf(reference.key, values) === wanted;
      });
  }

  /** These rows and their ancestors in the tables, by the foreign keys that `follows` takes. */
  withAncestors(rows: StoredRow[], follows: (key: ForeignKey) => boolean): Map<string, StoredRow> {
    const found = new Map(rows.map((row) => [idOf(row), row]));
    for (const row of found.values()) {
      for (const reference of this.referencesOf(row)) {
        const parent = follows(reference.key) && this.placedParent(reference);
        if (parent && !found.has(idOf(parent))) found.set(idOf(parent), this.placedRow(parent));
      }
    }
    return found;
  }

  /**
   * The rows, set aside like this one, that are both its ancestors and its descendants: they fit all
   * together or not at all. Undefined if it is on no circle. The search stops at `offCircle`.
   */
  circleOf(
    row: StoredRow,
    offCircle: ReadonlySet<string>,
  ): { rows: StoredRow[]; isWhole: boolean } | undefined {
    const { circle } = this.tableOf(row);
    if (circle.size === 0) return undefined;
    const found = new Map([[idOf(row), row]]);
    const [parents, children] = [new Map<string, string[]>(), new Map<string, string[]>()];
    for (const [id, member] of found) {
      const ids = this.missingParentsOf(member).map((reference) => {
        const parent = circle.has(reference.key.parent) ? this.storedParent(reference) : undefined;
        if (!parent?.state.cells || offCircle.has(idOf(parent))) return '';
        if (!found.has(idOf(parent))) found.set(idOf(parent), parent);
        return idOf(parent);
      });
      parents.set(id, ids);
      for (const parent of ids) children.set(parent, [...(children.get(parent) ?? []), id]);
    }
    const members = new Set(children.get(idOf(row)));
    for (const id of members) for (const child of children.get(id) ?? []) members.add(child);
    if (members.size === 0) return undefined;
    return {
      rows: [...members].map((id) => found.get(id)!),
      isWhole: [...members].every((id) => parents.get(id)!.every((parent) => members.has(parent))),
    };
  }
}

function referencesIn(
  table: RecordedTable,
  keys: ForeignKey[],
  side: 'from' | 'to',
  row: StoredRow,
): Reference[] {
  return keys.flatMap((key) => {
    const values = table.cellsIn(key[side], row.key, row.state);
    return values ? { key, values } : [];
  });
}
