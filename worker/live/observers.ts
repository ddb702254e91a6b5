import type { LiveQueryRun } from '../../src/contract/values/inspection.js';
import type { ChangedRows } from '../tracking/changed-rows.js';
import { EVERYTHING, NOTHING, type Region } from '../tracking/region.js';
import type { Report } from '../tracking/report.js';
import type { Tracker } from '../tracking/tracker.js';
import { LiveQuery } from './live-query.js';
import { RegionIndex } from './region-index.js';
import type { TableObserver } from './table-observer.js';
import { Throttle } from './throttle.js';

export type Observer = LiveQuery | TableObserver;

interface ObserverEvents {
  /** Some table may have lost its last observer. Call `releaseTables` in a while. */
  shrunk(): void;
  /** A throttled query has waited long enough. Call `runDue` once no transaction is open. */
  due(): void;
}

/** Every client's live queries and table observers. It keeps the tracker on what they observe. */
export class Observers {
  readonly #regions = new Map<Observer, Region>();
  readonly #index = new RegionIndex<Observer>();
  /** Made for the first query that has `throttleMs`. */
  #throttle: Throttle | undefined;
  #liveQueries = 0;
  #liveQueryRuns = 0;

  constructor(
    private readonly tracker: Tracker,
    private readonly changedRows: ChangedRows,
    private readonly events: ObserverEvents,
  ) {}

  /** Whether `runDue` has anything to do. */
  get hasDue(): boolean {
    return Boolean(this.#throttle?.due.size);
  }

  add(observer: Observer, throttleMs?: number): void {
    if (observer instanceof LiveQuery) {
      this.#liveQueries++;
      if (throttleMs)
        (this.#throttle ??= new Throttle(() => this.events.due())).add(observer, throttleMs);
    }
    this.refresh(observer);
  }

  /** Runs a live query although nothing has changed, for the sake of `random()` and the clock. */
  refresh(observer: Observer): void {
    if (observer instanceof LiveQuery) this.#run(observer, true);
    this.#file(observer);
  }

  remove(observer: Observer): void {
    if (observer instanceof LiveQuery) {
      this.#liveQueries--;
      this.#throttle?.remove(observer);
      observer.end();
    }
    this.#regions.delete(observer);
    this.#index.delete(observer);
    this.events.shrunk();
  }

  /**
   * Brings every observer that a report touches up to date, and lists the queries in `runs`. Those
   * that are throttled are left to `runDue`.
   */
  publish(report: Report, runs?: LiveQueryRun[]): void {
    const { schemaChanged } = report;
    const touched = schemaChanged ? this.#regions.keys() : this.#index.touchedBy(report);
    for (const observer of report.isEmpty ? [] : touched) {
      if (observer instanceof LiveQuery) this.#update(observer, report, runs);
      else observer.notify(report);
      this.#file(observer);
    }
    this.changedRows.clear();
    if (schemaChanged) this.releaseTables();
  }

  /** Runs the throttled queries whose turn has come. No transaction may be open. */
  runDue(): void {
    if (!this.#throttle) return;
    for (const query of this.#throttle.due) {
      this.#run(query, this.#throttle.owesRegion(query));
      this.#file(query);
    }
  }

  releaseTables(): void {
    this.tracker.trackOnly(this.#index.interests());
  }

  stats(): { liveQueries: number; liveQueryRuns: number } {
    return { liveQueries: this.#liveQueries, liveQueryRuns: this.#liveQueryRuns };
  }

  #update(query: LiveQuery, report: Report, runs?: LiveQueryRun[]): void {
    if (this.#throttle?.putOff(query, report.schemaChanged)) return;
    const followed = report.schemaChanged ? undefined : query.follow(report);
    if (!followed) return this.#run(query, report.schemaChanged, runs);
    this.#liveQueryRuns++;
    const { id, sql, lastMs } = query;
    runs?.push({ id, sql, durationMs: lastMs, ...followed, wasKeptUp: true });
  }

  #run(query: LiveQuery, findRegion: boolean, runs?: LiveQueryRun[]): void {
    this.#liveQueryRuns++;
    const hasChanged = query.run({ findRegion });
    this.#throttle?.noteRun(query);
    runs?.push({ id: query.id, sql: query.sql, durationMs: query.lastMs, hasChanged });
  }

  #file(observer: Observer): void {
    // A region of an earlier schema may name a column that is gone, which no trigger may read.
    const isOutdated = observer instanceof LiveQuery && this.#throttle?.owesRegion(observer);
    const region = isOutdated ? NOTHING : observer.region;
    if (region === this.#regions.get(observer)) return;
    this.#regions.set(observer, region);
    this.#index.set(observer, region);
    if (region === EVERYTHING) return;
    for (const [table, { rows = [] }] of region) {
      this.tracker.track(table);
      for (const { column } of rows) this.tracker.track(table, column);
    }
  }
}
