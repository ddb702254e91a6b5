import { DatabaseError } from '../contract/errors.js';

const TICK_MS = 1_000;
const TICKS_BEFORE_PING = 2;

export interface WatchdogEvents {
  /** How many seconds of silence are too many, or undefined when nothing is waiting. */
  patience(): number | undefined;
  ping(): void;
  gaveUp(error: DatabaseError): void;
}

/**
 * Tells a leader that is stuck from one that is busy. A lock cannot: a stuck tab keeps its locks.
 * It counts ticks and not time, so a pause of this page is never taken for the leader's.
 */
export class Watchdog {
  #silentTicks = 0;
  #timer: ReturnType<typeof setInterval> | undefined;
  readonly #events: WatchdogEvents;

  constructor(events: WatchdogEvents) {
    this.#events = events;
  }

  start(): void {
    this.heard();
    this.#timer = setInterval(() => this.#tick(), TICK_MS);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  heard(): void {
    this.#silentTicks = 0;
  }

  #tick(): void {
    const patience = this.#events.patience();
    if (patience === undefined) return this.heard();
    if (++this.#silentTicks >= TICKS_BEFORE_PING) this.#events.ping();
    if (this.#silentTicks < patience) return;
    this.heard();
    this.#events.gaveUp(unresponsiveError(patience));
  }
}

export function unresponsiveError(seconds: number): DatabaseError {
  return new DatabaseError(
    'LEADER_UNRESPONSIVE',
    `A tab that holds the database has not answered for ${seconds} s. It may be paused. ` +
      'Close or reload the other tabs of this site, and try again.',
  );
}
