import { MAX_TIMER_MS } from '../../src/contract/values/limits.js';
import type { LiveQuery } from './live-query.js';

interface Pace {
  intervalMs: number;
  /** Set from the end of a run until the next may start. */
  rest?: ReturnType<typeof setTimeout>;
  /** The run that commits have asked for since the last. */
  owed?: { findRegion: boolean };
}

/**
 * Says when the live queries that have `throttleMs` run. An interval counts from the end of a run, so
 * that a query which takes longer than its interval still leaves that much time to the writes.
 */
export class Throttle {
  readonly #paces = new Map<LiveQuery, Pace>();
  readonly #due = new Set<LiveQuery>();

  /** `onDue` is called when a query has come due by time, and not by a commit. */
  constructor(private readonly onDue: () => void) {}

  /** The queries that owe a run, and may have it now. Each stays until `noteRun`. */
  get due(): ReadonlySet<LiveQuery> {
    return this.#due;
  }

  add(query: LiveQuery, intervalMs: number): void {
    this.#paces.set(query, { intervalMs: Math.min(Math.ceil(intervalMs), MAX_TIMER_MS) });
  }

  remove(query: LiveQuery): void {
    clearTimeout(this.#paces.get(query)?.rest);
    this.#paces.delete(query);
    this.#due.delete(query);
  }

  /** Notes a run for later, if the query is throttled. Says whether it is. */
  putOff(query: LiveQuery, findRegion: boolean): boolean {
    const pace = this.#paces.get(query);
    if (!pace) return false;
    pace.owed = { findRegion: findRegion || this.owesRegion(query) };
    if (pace.rest === undefined) this.#due.add(query);
    return true;
  }

  /** The schema has changed since the query last ran. */
  owesRegion(query: LiveQuery): boolean {
    return this.#paces.get(query)?.owed?.findRegion ?? false;
  }

  noteRun(query: LiveQuery): void {
    const pace = this.#paces.get(query);
    if (!pace) return;
    pace.owed = undefined;
    this.#due.delete(query);
    clearTimeout(pace.rest);
    pace.rest = setTimeout(() => {
      pace.rest = undefined;
      if (!pace.owed) return;
      this.#due.add(query);
      this.onDue();
    }, pace.intervalMs);
    // Under Node, this is no reason to stay alive.
    (pace.rest as { unref?: () => void }).unref?.();
  }
}
