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
const ENTRIES_SEARCHED_FOR_A_TIE = 100;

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
  maxGroups: number;
  /** `reals` tells whether a term is a real, where it could be an integer too. */
  terms: (Positions & { reals: Positions | undefined })[];
  needsKeys: boolean;
}

interface Group {
  entry: Entry | undefined;
  /** Which of its key's terms are reals. Undefined if its rows differ in that. */
  spelling: string | undefined;
  size: Tally;
  tallies: Tally[];
  /** The last row that was added to it. */
  newest?: PackedRow;
}

/** Every group of a query, each with the state of its aggregates. */
export class KeptGroups implements Kept {
  refusal: string | undefined;
  /** Made at the first change, which many a query never sees. A group is its entry until it is touched. */
  #groups: Map<RowId, Group | Entry> | undefined;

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
      const known = groups.get(id);
      const group = known && 'tallies' in known ? known : this.#start(known);
      const spelling = this.#spellingOf(row, 'probed', 1);
      if (!known) group.spelling = spelling;
      if (spelling === undefined || spelling !== group.spelling) throw new Doubt(UNCERTAIN_KEY);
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
      if (size.settle()[0] === 0)
        throw new Doubt('A row that has not changed is in another group now.');
      for (const tally of [size, ...tallies]) tally.remove(row);
    }
    this.#place(touched);
    if (groups.size > this.layout.maxGroups)
      throw new Doubt('It has come to hold too many groups.');
  }

  #place(touched: Map<RowId, Group>): void {
    const { rows } = this;
    const successors = new Map<Entry, Entry[]>();
    const moved: Entry[] = [];
    for (const [id, group] of touched) {
      const last = group.entry;
      const next = (group.entry = this.#nextEntry(group));
      if (!next) this.#groups!.delete(id);
      // Groups that tie come in an order that their keys alone decide.
      const stays = last && next && rows.compare(last, next) === 0;
      if (last) successors.set(last, stays ? [next] : []);
      if (next && !stays) moved.push(next);
    }
    // All leave before any is placed, or one could tie with where another was.
    rows.entries = rows.entries.flatMap((entry) => successors.get(entry) ?? entry);
    for (const entry of moved) {
      const { at, isTied } = rows.placeOf(entry);
      if (isTied) throw new Doubt(TIED);
      rows.insert(at, entry);
    }
  }

  #nextEntry(group: Group): Entry | undefined {
    const { layout, prober } = this;
    if (group.size.settle()[0] === 0) {
      // A group that empties goes, but a total over no rows stays.
      if (layout.terms.length > 0) return undefined;
      group.tallies = this.#start().tallies;
    }
    const [results] = prober.probe(
      layout.finish,
      group.tallies.flatMap((tally) => tally.settle()),
    );
    const cells = layout.outputs.map(({ isComputed, column }, i) => {
      if (isComputed) return cellAt(results!, column);
      return group.newest ? cellAt(group.newest, column) : cellAt(group.entry!, i);
    });
    group.newest = undefined;
    return this.#entryOf({ bytes: concat(cells), start: 0 });
  }

  #index(): Map<RowId, Entry> {
    this.#learnOrderOfTies();
    return new Map(this.rows.entries.map((entry) => [this.#idOf(entry, 'loaded'), entry]));
  }

  /** With one term, groups are made in its order, up or down. Any two that tie show which. */
  #learnOrderOfTies(): void {
    const { rows, layout, prober } = this;
    const [term, second] = layout.terms;
    if (!term || second) return;
    const entries = rows.entries.slice(0, ENTRIES_SEARCHED_FOR_A_TIE);
    const at = entries.findIndex((entry, i) => i > 0 && rows.compare(entries[i - 1]!, entry) === 0);
    if (at < 0) return;
    const [a, b] = [valueAt(entries[at - 1]!, term.loaded), valueAt(entries[at]!, term.loaded)];
    const isDescending = compareValues(prober.parts.connection, a, b, ASCENDING) > 0;
    rows.breakTiesBy({ ...ASCENDING, isDescending, column: term.loaded });
  }

  #start(entry?: Entry): Group {
    const { size, aggregates } = this.layout;
    const rowCount = size.start(entry);
    const spelling = entry && this.#spellingOf(entry, 'loaded', rowCount.settle()[0]);
    return { entry, spelling, size: rowCount, tallies: aggregates.map((one) => one.start(entry)) };
  }

  #entryOf(row: PackedRow): Entry {
    const { having } = this.layout;
    return this.rows.entryOf(row, having !== undefined && valueAt(row, having) === 0);
  }

  /** A huge integer and the real that equals it must be one group, though perhaps not a certain one. */
  #idOf(row: PackedRow, kind: keyof Positions): RowId {
    const keys = this.layout.terms.map((term) => valueAt(row, term[kind]));
    return idOf(
      keys.map((key) =>
        Number.isInteger(key) && !Number.isSafeInteger(key) ? BigInt(key as number) : key,
      ),
    );
  }

  #spellingOf(row: PackedRow, kind: keyof Positions, rowCount: SqlValue): string | undefined {
    const spellings = this.layout.terms.map((term) => {
      const key = valueAt(row, term[kind]);
      if (key === null && this.layout.needsKeys) return undefined;
      const reals = term.reals ? valueAt(row, term.reals[kind]) : 0;
      // Among real zeros, one may be negative.
      return reals === 0 ? 'plain' : reals === rowCount && key !== 0 ? 'real' : undefined;
    });
    return spellings.includes(undefined) ? undefined : spellings.join();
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
