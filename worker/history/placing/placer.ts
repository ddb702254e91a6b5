// Keeps the tables a function of the merged rows. A row is in its table unless it is deleted, fails a
// check, lacks a parent there, or has an older rival there. Only one state meets all of that, so every
// device comes to it, whatever it starts from.

import { historyConflictError } from '../../../src/contract/errors.js';
import { idOf, type RowId } from '../../../src/contract/history/read-row.js';
import type { ConflictReason } from '../../../src/contract/history/requests.js';
import type { Context } from '../context.js';
import { isPlaced, type StoredRow } from '../row-store.js';
import { ANY_CHANGE, arrivalOf, changeOf } from './awaits.js';
import { Family, type Reference } from './family.js';
import { withDefaults, withDeletedParentsNulled } from './repairs.js';
import { compareRanks } from './seniority.js';
import { Wishes, type Manner } from './wishes.js';

/** Only a foreign key to a unique column of its own table could keep a row coming and going. */
const MAX_TRIES = 1_000;

export class Placer {
  readonly #family: Family;
  readonly #wishes: Wishes;
  /** Set aside, and to be tried. */
  readonly #due = new Map<string, RowId>();
  /** In their tables, but maybe without a parent. */
  readonly #doubted = new Map<string, RowId>();
  /** What rows that have gone or changed were referred to by. */
  readonly #vacated: Reference[] = [];
  /** Not the user's, and taken out by a strict write. They may come back, as after a swap of two values. */
  readonly #displaced = new Map<string, RowId>();
  readonly #tries = new Map<string, number>();
  readonly #offCircle = new Set<string>();
  readonly #whyNot = new Map<string, string>();
  /** Whether any row can be waiting for something. */
  #mayWake: boolean;
  #hasChanges = false;
  #hasLineageChanged = false;

  constructor(
    private readonly context: Context,
    private readonly manner: Manner,
  ) {
    this.#family = new Family(context);
    // Where that row stays after all, those who wait for it may now be the older.
    this.#wishes = new Wishes(context.store, this.#family, manner, (row) => {
      this.#wake(changeOf(row));
      if (this.#family.tableOf(row).circle.size > 0) this.#wakeRivalsInTrees();
    });
    this.#mayWake = context.store.hadRowsAside;
  }

  /** Stores a row's next state, and brings its table in line if that is plain. `settle` does the rest. */
  change(before: StoredRow | undefined, next: StoredRow, isOwn = this.manner !== 'arrive'): void {
    const { store, writer, recorded } = this.context;
    if (!recorded.tables.has(next.table)) return void store.save(before, next);
    const row = { ...withDefaults(this.#family, next), reason: null, awaits: null };
    if (isOwn && row.state.cells) this.#wishes.add(row);
    let fits = true;
    if (!row.state.cells) {
      if (isPlaced(before)) writer.delete(row);
    } else if (isPlaced(before)) {
      const values = new Map<string, string>();
      for (const { name } of this.#family.tableOf(row).columns) {
        const { value } = row.state.cells.get(name)!;
        if (before.state.cells!.get(name)?.value !== value) values.set(name, value);
      }
      fits = values.size === 0 || !writer.update(row, values);
      if (!fits) writer.delete(row);
      else if (this.#refersElsewhere(before, row)) this.#doubted.set(idOf(row), row);
    } else {
      fits = this.#family.missingParentsOf(row).length === 0 && !writer.insert(row);
    }
    if (!fits) this.#due.set(idOf(row), { table: row.table, key: row.key });
    this.#noteChange(before, store.save(before, fits ? row : { ...row, reason: 'check' }), true);
  }

  /** Stores the state of a row that a statement has written, cascades and all. */
  written(before: StoredRow | undefined, next: StoredRow): void {
    const row = this.context.store.save(before, { ...next, reason: null, awaits: null });
    if (!this.#mayWake) return;
    if (row.state.cells) this.#wishes.add(row);
    this.#noteChange(before, row, false);
  }

  /** The user means to see this row as it is. */
  wish(row: StoredRow): void {
    const id = { table: row.table, key: row.key };
    this.#wishes.add(row);
    if (row.reason) this.#due.set(idOf(row), id);
  }

  /** After a change to the schema, anything may fit. */
  retryAll(): void {
    for (const id of this.context.store.aside()) this.#due.set(idOf(id), id);
  }

  settle(): void {
    const { store } = this.context;
    if (this.#hasChanges) this.#wake(ANY_CHANGE);
    if (this.#hasLineageChanged && this.#mayWake) this.#wakeRivalsInTrees();
    this.#mayWake = true;
    this.#removeOrphans();
    while (this.#due.size > 0) {
      const due = [...this.#due.values()].map((id) => store.get(id)!).sort(compareRanks);
      const own = due.filter((row) => this.#wishes.has(row));
      this.#hasChanges = false;
      for (const id of own.length > 0 ? own : due) {
        this.#due.delete(idOf(id));
        this.#try(store.get(id)!);
        this.#removeOrphans();
      }
      if (this.#hasChanges) this.#wake(ANY_CHANGE);
    }
    if (this.manner !== 'strict') return;
    for (const [id, row] of this.#wishes.rows)
      if (!isPlaced(store.get(row))) this.#refuse(row, `does not fit: ${this.#whyNot.get(id)}`);
    for (const row of this.#displaced.values())
      if (!isPlaced(store.get(row))) this.#refuse(row, 'that came later would lose its parent');
  }

  #try(stored: StoredRow): void {
    const id = idOf(stored);
    this.#tries.set(id, (this.#tries.get(id) ?? 0) + 1);
    if (!stored.reason || this.#tries.get(id)! > MAX_TRIES) return;
    const row = this.#repaired(stored);
    const [missing] = this.#family.missingParentsOf(row);
    let rows = [row];
    if (missing) {
      const circle = this.#family.circleOf(row, this.#offCircle);
      if (!circle) this.#offCircle.add(id);
      if (!circle?.isWhole) {
        const awaits = circle ? ANY_CHANGE : arrivalOf(missing.key, missing.values);
        return this.#setAside(
          row,
          'orphan',
          awaits,
          `its parent in ${missing.key.parent.table.name} is missing`,
        );
      }
      rows = circle.rows.map((member) =>
        this.#saveIfOther(member, withDefaults(this.#family, member)),
      );
    }
    const hindrance = this.#place(rows);
    if (!hindrance) return;
    const now = this.context.store.get(row)!;
    if (rows.length > 1) this.#setAside(now, 'orphan', ANY_CHANGE, hindrance.message);
    else this.#setAside(now, hindrance.reason, hindrance.awaits ?? null, hindrance.message);
  }

  /** Puts in rows that have their parents, or says what keeps them out. */
  #place(
    rows: StoredRow[],
  ): { reason: ConflictReason; message: string; awaits?: string } | undefined {
    const { store, writer } = this.context;
    const misfit = rows.length > 1 ? RIVALS_OF_CIRCLE : writer.insert(rows[0]!);
    if (misfit) {
      const ids = misfit.reason === 'unique' ? writer.rivalsOf(rows) : misfit;
      if (!Array.isArray(ids)) return { ...ids, reason: 'check' };
      // With none, the value that is taken is in a table that one of its triggers writes to.
      const isOwnRival = ids.some((id) => rows.some((row) => idOf(row) === idOf(id)));
      if (isOwnRival || (ids.length === 0 && rows.length === 1))
        return { ...misfit, reason: 'check' };
      const rivals = ids.map((id) => this.#family.placedRow(id));
      const winner = rivals.find((rival) => !this.#wishes.pushesOut(rows, rival));
      if (winner) return { ...misfit, awaits: changeOf(winner) };
      for (const rival of rivals) this.#takeOut(store.get(rival)!, 'unique');
      for (const [at, row] of rows.entries()) {
        const late = writer.insert(row);
        if (!late) continue;
        for (const added of rows.slice(0, at)) writer.delete(added);
        // They come back, and must not be pushed out again.
        this.#tries.set(idOf(rows[0]!), MAX_TRIES);
        return { ...late, reason: 'check' };
      }
    }
    for (const row of rows) {
      const before = store.get(row)!;
      this.#noteChange(before, store.save(before, { ...before, reason: null, awaits: null }), true);
    }
    return undefined;
  }

  #removeOrphans(): void {
    const family = this.#family;
    while (this.#vacated.length > 0 || this.#doubted.size > 0) {
      for (const reference of this.#vacated.splice(0)) {
        if (family.placedParent(reference)) continue;
        for (const child of family.placedChildren(reference)) this.#doubted.set(idOf(child), child);
      }
      for (const [id, doubted] of this.#doubted) {
        this.#doubted.delete(id);
        if (!family.tableOf(doubted).read(doubted.key)) continue;
        const row = family.placedRow(doubted);
        if (family.missingParentsOf(row).length > 0) this.#takeOut(row, 'orphan');
      }
    }
  }

  #takeOut(row: StoredRow, reason: ConflictReason): void {
    const { store, writer } = this.context;
    if (this.manner === 'strict' && !this.#wishes.has(row)) this.#displaced.set(idOf(row), row);
    writer.delete(row);
    this.#due.set(idOf(row), { table: row.table, key: row.key });
    this.#noteChange(row, store.save(row, { ...row, reason, awaits: null }), true);
  }

  #setAside(row: StoredRow, reason: ConflictReason, awaits: string | null, why: string): void {
    if (this.#wishes.has(row)) this.#whyNot.set(idOf(row), why);
    if (row.reason !== reason || row.awaits !== awaits)
      this.context.store.save(row, { ...row, reason, awaits });
  }

  /** Finds the rows whose place may depend on this one. */
  #noteChange(before: StoredRow | undefined, row: StoredRow, mayOrphan: boolean): void {
    const family = this.#family;
    this.#hasChanges = true;
    this.#wishes.noteChange(row);
    if (isPlaced(before)) {
      this.#wake(changeOf(row));
      const kept = isPlaced(row) ? family.referencesTo(row) : [];
      for (const reference of mayOrphan ? family.referencesTo(before) : [])
        if (!kept.some((other) => isSameReference(other, reference))) this.#vacated.push(reference);
    }
    // A deleted parent matters to children that are then set to NULL.
    if (this.#mayWake && !row.reason)
      for (const { key, values } of family.referencesTo(row)) this.#wake(arrivalOf(key, values));
    // A delete counts too, since it can cut a rival loose from its ancestors.
    if (before && family.tableOf(row).circle.size > 0)
      this.#hasLineageChanged ||=
        before.state.rank !== row.state.rank || this.#refersElsewhere(before, row);
  }

  #refersElsewhere(before: StoredRow, row: StoredRow): boolean {
    const changed = (column: string): boolean =>
      before.state.cells?.get(column)?.value !== row.state.cells?.get(column)?.value;
    return this.#family.tableOf(row).parents.some(({ from }) => from.some(changed));
  }

  #wake(awaits: string): void {
    if (this.#mayWake)
      for (const id of this.context.store.aside(awaits)) this.#due.set(idOf(id), id);
  }

  #wakeRivalsInTrees(): void {
    for (const id of this.context.store.rivalsAside())
      if (this.#family.tableOf(id).circle.size > 0) this.#due.set(idOf(id), id);
  }

  #repaired(stored: StoredRow): StoredRow {
    const filled = withDefaults(this.#family, stored);
    const mustFitAsItIs =
      this.manner === 'strict' && (this.#wishes.has(stored) || this.#displaced.has(idOf(stored)));
    const row = mustFitAsItIs ? filled : withDeletedParentsNulled(this.#family, filled);
    if (row !== filled) {
      this.#offCircle.clear();
      if (this.#family.tableOf(row).circle.size > 0) this.#wakeRivalsInTrees();
    }
    return this.#saveIfOther(stored, row);
  }

  #saveIfOther(stored: StoredRow, row: StoredRow): StoredRow {
    return row === stored ? stored : this.context.store.save(stored, row);
  }

  #refuse(row: RowId, what: string): never {
    throw historyConflictError(`a row of ${this.#family.tableOf(row).table.name} ${what}`);
  }
}

const RIVALS_OF_CIRCLE = { reason: 'unique', message: 'a unique value is taken' } as const;

function isSameReference(a: Reference, b: Reference): boolean {
  return a.key === b.key && a.values.every((value, at) => value === b.values[at]);
}
