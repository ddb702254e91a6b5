import { idOf, type RowId } from '../../tracking/row-id.js';
import { valueAt } from '../cells.js';
import { Doubt } from '../doubt.js';
import type { Source } from '../outline/sources.js';
import type { Change, Kept } from '../plan.js';
import type { Prober } from '../prober.js';
import { TIED, type Entry, type SortedRows } from '../sorted-rows.js';

const MAX_SPARE_ROWS = 50;

export interface KeyedSource {
  source: Source;
  /** Where an entry has this source's key. */
  columns: number[];
  /** The columns that decide when its rows are visited, and so their order in a tie. */
  orderedBy: string[] | undefined;
  probe: string;
}

/** The first rows of a list. What a changed row had a part in is taken out, and found anew by a probe. */
export class KeptList implements Kept {
  /** Every row that comes before this one is known. Undefined if all are. */
  #horizon: Entry | undefined;

  constructor(
    private readonly prober: Prober,
    private readonly sources: KeyedSource[],
    readonly rows: SortedRows,
    isWhole: boolean,
  ) {
    this.#horizon = isWhole ? undefined : rows.entries.at(-1);
  }

  apply(changes: Change[]): void {
    const { rows } = this;
    const touched = changes.map((change) => ({
      ...change,
      at: this.sources.findIndex(({ source }) => source === change.source),
    }));
    const found = new Map<RowId, Entry>();
    for (const { at, rows: changed } of touched) {
      for (const { key } of changed.values()) {
        for (const row of this.prober.probe(this.sources[at]!.probe, key)) {
          const entry = rows.entryOf(row);
          found.set(idOf(this.#idsOf(entry)), entry);
        }
      }
    }
    const keepsTies = touched.every(
      ({ at, columns }) =>
        this.sources[at]!.orderedBy?.every((column) => columns?.has(column) === false) && columns,
    );

    const kept: Entry[] = [];
    for (const entry of rows.entries) {
      const ids = this.#idsOf(entry);
      let isTouched = false;
      for (const { at, rows: changed } of touched) isTouched ||= changed.has(ids[at]!);
      if (!isTouched) {
        kept.push(entry);
        continue;
      }
      const next = found.get(idOf(ids));
      if (next && keepsTies && rows.compare(entry, next) === 0) {
        kept.push(next);
        found.delete(idOf(ids));
      }
    }
    rows.entries = kept;
    for (const entry of found.values()) this.#insert(entry);
    this.#settle();
  }

  #insert(entry: Entry): void {
    const { rows } = this;
    if (this.#horizon && rows.compare(entry, this.#horizon) > 0) return;
    const { at, isTied } = rows.placeOf(entry);
    if (!isTied && (!this.#horizon || rows.compare(entry, this.#horizon) < 0)) {
      rows.insert(at, entry);
      return;
    }
    // Its place among its equals is unknown, which does no harm past the window.
    if (isTied && at < rows.window.offset + rows.window.limit) throw new Doubt(TIED);
    rows.entries.length = at;
    this.#horizon = entry;
  }

  #settle(): void {
    const { entries, window } = this.rows;
    const needed = window.offset + window.limit;
    if (this.#horizon && entries.length < needed) {
      throw new Doubt('More rows left its LIMIT than stood ready to take their place.');
    }
    const most = needed + Math.max(MAX_SPARE_ROWS, window.limit);
    if (entries.length <= most) return;
    entries.length = most;
    this.#horizon = entries.at(-1);
  }

  #idsOf(entry: Entry): RowId[] {
    return (entry.ids ??= this.sources.map(({ columns }) =>
      idOf(columns.map((column) => valueAt(entry, column))),
    ));
  }
}
