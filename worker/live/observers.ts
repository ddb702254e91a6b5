import type { LiveQueryRun } from '../../src/contract/values/inspection.js';
import { EVERYTHING, type Region } from '../tracking/region.js';
import type { Report } from '../tracking/report.js';
import type { Tracker } from '../tracking/tracker.js';
import { LiveQuery } from './live-query.js';
import { RegionIndex } from './region-index.js';
import type { TableObserver } from './table-observer.js';

export type Observer = LiveQuery | TableObserver;

/** Every client's live queries and table observers. It keeps the tracker on what they observe. */
export class Observers {
  readonly #regions = new Map<Observer, Region>();
  readonly #index = new RegionIndex<Observer>();
  #liveQueries = 0;
  #liveQueryRuns = 0;

  constructor(
    private readonly tracker: Tracker,
    /** Some table may have lost its last observer. Call `releaseTables` in a while. */
    private readonly onShrink: () => void,
  ) {}

  add(observer: Observer): void {
    if (observer instanceof LiveQuery) this.#liveQueries++;
    this.refresh(observer);
  }

  /** Runs a live query although nothing has changed, for the sake of `random()` and the clock. */
  refresh(observer: Observer): void {
    if (observer instanceof LiveQuery) this.#run(observer, true);
    this.#file(observer);
  }

  remove(observer: Observer): void {
    if (observer instanceof LiveQuery) this.#liveQueries--;
    this.#regions.delete(observer);
    this.#index.delete(observer);
    this.onShrink();
  }

  /** Brings every observer that a report touches up to date, and lists the queries in `runs`. */
  publish(report: Report, runs?: LiveQueryRun[]): void {
    if (report.isEmpty) return;
    const { schemaChanged } = report;
    for (const observer of schemaChanged ? this.#regions.keys() : this.#index.touchedBy(report)) {
      if (observer instanceof LiveQuery) this.#run(observer, schemaChanged, runs);
      else observer.notify(report);
      this.#file(observer);
    }
    if (schemaChanged) this.releaseTables();
  }

  releaseTables(): void {
    this.tracker.trackOnly(this.#index.interests());
  }

  stats(): { liveQueries: number; liveQueryRuns: number } {
    return { liveQueries: this.#liveQueries, liveQueryRuns: this.#liveQueryRuns };
  }

  #run(query: LiveQuery, findRegion: boolean, runs?: LiveQueryRun[]): void {
    this.#liveQueryRuns++;
    const hasChanged = query.run({ findRegion });
    runs?.push({ id: query.id, sql: query.sql, durationMs: query.lastMs, hasChanged });
  }

  #file(observer: Observer): void {
    const { region } = observer;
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
