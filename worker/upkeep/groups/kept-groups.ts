import { concat } from '../../../src/contract/values/concat.js';
import type { SqlValue } from '../../../src/contract/values/value.js';
import { idOf, type RowId } from '../../tracking/row-id.js';
import { cellAt, valueAt, type PackedRow } from '../cells.js';
import { Doubt } from '../doubt.js';
import { ASCENDING, compareValues } from '../order.js';
import type { Source } from '../outline/sources.js';
import type { Change, Kept } from '../plan.js';
import type { Prober } from '../prober.js';
import { TIED, type Entry, type SortedRows } from '../sorted-rows.js';
import { SUMS_REALS, type Aggregate, type Tally } from './aggregates.js';

const UNCERTAIN_KEY = 'A group has a NULL for a primary key, or a key that may be 1 or 1.0.';

/** A column of a group's entry: one of the `finish` statement's, or else of any of its probed rows. */
export interface Output {
  isComputed: boolean;
  column: number;
}

/** The positions of one expression, in a loaded group and in a probed row. */
interface Positions {
  loaded: number;
  probed: number;
}

export interface GroupLayout {
  outputs: Output[];
  /** The output that says whether HAVING holds. */
  having: number | undefined;
  /** Works the computed outputs out from the aggregates. */
  finish: string;
  aggregates: Aggregate[];
  size: Aggregate;
  /** `reals` tells whether a term is a real, where it could be an integer too. */
  terms: (Positions & { reals: Positions | undefined })[];
  needsKeys: boolean;
}

interface Group {
  entry: Entry | undefined;
  isKeyCertain: boolean;
  size: Tally;
  tallies: Tally[];
  /** The last row that was added to it. */
  newest?: PackedRow;
}

/** Every group of a query, each with the state of its aggregates. */
export class KeptGroups implements Kept {
  refusal: string | undefined;
  /** Made at the first change, which many a query never sees. */
  #groups: Map<RowId, Group> | undefined;

  constructor(
    private readonly prober: Prober,
    private readonly layout: GroupLayout,
    private readonly probesOf: (source: Source) => { before: string; after: string },
    readonly rows: SortedRows,
    loaded: PackedRow[],
  ) {
    rows.load(loaded.map((row) => this.#entryOf(row)));
    if (loaded.length > 0 && loaded.every((row) => this.#sumsReals(row))) this.refusal = SUMS_REALS;
  }

  apply([change]: Change[]): void {
    if (!change) return;
    const { before, after } = this.probesOf(change.source);
    const changed = [...change.rows.values()];
    const oldRows = changed.flatMap((row) => row.before ?? []);
    const removed = oldRows.length > 0 ? this.prober.probe(before, [], oldRows) : [];
    const added = changed.flatMap(({ key }) => this.prober.probe(after, key));
    if (removed.length + added.length === 0) return;

    const groups = (this.#groups ??= this.#index());
    const touched = new Map<RowId, Group>();
    const groupOf = (row: PackedRow): Group => {
      const id = this.#idOf(row, 'probed');
      const group = groups.get(id) ?? this.#start();
      if (!group.isKeyCertain || !this.#isKeyCertain(row, 'probed')) throw new Doubt(UNCERTAIN_KEY);
      groups.set(id, group);
      touched.set(id, group);
      return group;
    };
    for (const row of added) {
      const group = groupOf(row);
      group.newest = row;
      for (const tally of [group.size, ...group.tallies]) tally.add(row);
    }
    for (const row of removed) {
      const { size, tallies } = groupOf(row);
      for (const tally of [size, ...tallies]) tally.remove(row);
    }
    // All leave before any is placed, or one could tie with where another was.
    const moved = [...touched].flatMap(([id, group]) => this.#renew(id, group) ?? []);
    for (const entry of moved) {
      const { at, isTied } = this.rows.placeOf(entry);
      if (isTied) throw new Doubt(TIED);
      this.rows.entries.splice(at, 0, entry);
    }
  }

  /** Gives the group its new entry, and returns that if it needs a place. */
  #renew(id: RowId, group: Group): Entry | undefined {
    const { rows, layout } = this;
    const last = group.entry;
    const at = last ? rows.entries.indexOf(last) : -1;
    if (group.size.settle()[0] === 0) {
      // A group that empties goes, but a total over no rows stays.
      if (layout.terms.length > 0) {
        this.#groups!.delete(id);
        if (last) rows.entries.splice(at, 1);
        return undefined;
      }
      group.tallies = this.#start().tallies;
    }
    const [results] = this.prober.probe(
      layout.finish,
      group.tallies.flatMap((tally) => tally.settle()),
    );
    const cells = layout.outputs.map(({ isComputed, column }, i) => {
      if (isComputed) return cellAt(results!, column);
      return group.newest ? cellAt(group.newest, column) : cellAt(last!, i);
    });
    const next = (group.entry = this.#entryOf({ bytes: concat(cells), start: 0 }));
    group.newest = undefined;
    // Groups that tie come in an order that their keys alone decide.
    if (last && rows.compare(last, next) === 0) {
      rows.entries[at] = next;
      return undefined;
    }
    if (last) rows.entries.splice(at, 1);
    return next;
  }

  #index(): Map<RowId, Group> {
    this.#learnOrderOfTies();
    const groups = this.rows.entries.map(
      (entry) => [this.#idOf(entry, 'loaded'), this.#start(entry)] as const,
    );
    // A huge integer and the real that equals it have two ids, so a row could miss its group.
    const isHuge = (entry: Entry): boolean =>
      this.layout.terms.some(
        ({ loaded }) => Math.abs(Number(valueAt(entry, loaded))) > Number.MAX_SAFE_INTEGER,
      );
    if (groups.some(([, group]) => !group.isKeyCertain && isHuge(group.entry!)))
      throw new Doubt(UNCERTAIN_KEY);
    return new Map(groups);
  }

  /** With one term, groups are made in its order, up or down. Any two that tie show which. */
  #learnOrderOfTies(): void {
    const { rows, layout, prober } = this;
    const [term, second] = layout.terms;
    if (!term || second) return;
    const { entries } = rows;
    const at = entries.findIndex((entry, i) => i > 0 && rows.compare(entries[i - 1]!, entry) === 0);
    if (at < 0) return;
    const [a, b] = [valueAt(entries[at - 1]!, term.loaded), valueAt(entries[at]!, term.loaded)];
    const isDescending = compareValues(prober.parts.connection, a, b, ASCENDING) > 0;
    rows.breakTiesBy({ ...ASCENDING, isDescending, column: term.loaded });
  }

  #start(entry?: Entry): Group {
    const { size, aggregates } = this.layout;
    const isKeyCertain = !entry || this.#isKeyCertain(entry, 'loaded');
    const tallies = aggregates.map((one) => one.start(entry));
    return { entry, isKeyCertain, size: size.start(entry), tallies };
  }

  #entryOf(row: PackedRow): Entry {
    const { having } = this.layout;
    return this.rows.entryOf(row, having !== undefined && valueAt(row, having) === 0);
  }

  #idOf(row: PackedRow, kind: keyof Positions): RowId {
    return idOf(this.layout.terms.map((term) => valueAt(row, term[kind])));
  }

  #isKeyCertain(row: PackedRow, kind: keyof Positions): boolean {
    return this.layout.terms.every((term) => {
      const key: SqlValue = valueAt(row, term[kind]);
      if (key === null) return !this.layout.needsKeys;
      const isWhole = typeof key === 'bigint' || Number.isInteger(key);
      return !(term.reals && isWhole && valueAt(row, term.reals[kind]));
    });
  }

  #sumsReals(row: PackedRow): boolean {
    try {
      for (const aggregate of this.layout.aggregates) aggregate.start(row).settle();
      return false;
    } catch (error) {
      if (error instanceof Doubt) return error.message === SUMS_REALS;
      throw error;
    }
  }
}
