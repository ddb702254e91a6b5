import { EVERYTHING, type Region, type TableKey } from '../tracking/region.js';
import { touchesColumns, type Report } from '../tracking/report.js';
import type { Interests } from '../tracking/tracker.js';

interface TableEntry<T> {
  /** Those that depend on any row. */
  scans: Set<T>;
  /** The rest, by key column and digest. */
  lookups: Map<string, Map<string, Set<T>>>;
}

/** Finds the observers whose regions a report touches, without visiting the others' lookups. */
export class RegionIndex<T> {
  readonly #regions = new Map<T, Region>();
  readonly #ofEverything = new Set<T>();
  readonly #tables = new Map<TableKey, TableEntry<T>>();

  set(observer: T, region: Region): void {
    this.delete(observer);
    this.#regions.set(observer, region);
    if (region === EVERYTHING) {
      this.#ofEverything.add(observer);
      return;
    }
    for (const [table, { rows }] of region) {
      const entry = ensure(this.#tables, table, () => ({
        scans: new Set<T>(),
        lookups: new Map(),
      }));
      if (!rows) entry.scans.add(observer);
      for (const { column, digest } of rows ?? []) {
        const byDigest = ensure(entry.lookups, column, () => new Map<string, Set<T>>());
        ensure(byDigest, digest, () => new Set<T>()).add(observer);
      }
    }
  }

  delete(observer: T): void {
    const region = this.#regions.get(observer);
    this.#regions.delete(observer);
    this.#ofEverything.delete(observer);
    if (!region || region === EVERYTHING) return;
    for (const [table, { rows = [] }] of region) {
      const { scans, lookups } = this.#tables.get(table)!;
      scans.delete(observer);
      for (const { column, digest } of rows) {
        const byDigest = lookups.get(column);
        byDigest?.get(digest)?.delete(observer);
        if (byDigest?.get(digest)?.size === 0) byDigest.delete(digest);
        if (byDigest?.size === 0) lookups.delete(column);
      }
      if (scans.size === 0 && lookups.size === 0) this.#tables.delete(table);
    }
  }

  /** Goes by the report's tables alone. A change to the schema is the caller's to handle. */
  touchedBy(report: Report): Set<T> {
    const touched = new Set(this.#ofEverything);
    for (const [table, change] of report.tables) {
      const entry = this.#tables.get(table);
      if (!entry) continue;
      const consider = (observers: Iterable<T> = []): void => {
        for (const observer of observers) {
          const region = this.#regions.get(observer) as Exclude<Region, typeof EVERYTHING>;
          if (touchesColumns(change, region.get(table)!)) touched.add(observer);
        }
      };
      consider(entry.scans);
      for (const [column, byDigest] of entry.lookups) {
        const digests = change.keys?.get(column) ?? byDigest.keys();
        for (const digest of digests) consider(byDigest.get(digest));
      }
    }
    return touched;
  }

  /** What the tracker must cover for the observers that are here now. */
  interests(): Interests {
    return new Map(
      Array.from(this.#tables, ([table, { lookups }]) => [table, new Set(lookups.keys())]),
    );
  }
}

function ensure<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}
