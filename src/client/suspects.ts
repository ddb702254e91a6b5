// A call can be what kills the worker, and is then sent again to the next. So one that keeps being
// lost goes alone, and in the end is given up, without taking other calls with it.

import { DatabaseError } from '../contract/errors.js';
import type { Call } from '../contract/protocol.js';

/** After this many workers have ended under a call, it may be the cause, and is sent alone. */
const LOSSES_TO_SUSPECT = 2;
const LOSSES_TO_GIVE_UP = 5;
/** A suspect waits up to this long, so that suspects of different tabs do not run together. */
const SUSPECT_DELAY_MS = 250;

/** Counts the workers that have ended under each call, and holds the one call that is going alone. */
export class Suspects {
  readonly #losses = new WeakMap<Call, number>();
  #alone: { call: Call } | undefined;

  /** A suspect is on its way, or waiting for its delay. Other calls wait behind it. */
  get isIsolating(): boolean {
    return this.#alone !== undefined;
  }

  /** A session has ended under these calls. */
  lose(calls: Call[]): void {
    this.#alone = undefined;
    for (const call of calls) this.#losses.set(call, this.#lossesOf(call) + 1);
  }

  /** The error for a call that must not be sent again. */
  verdictOn(call: Call): DatabaseError | undefined {
    return this.#lossesOf(call) >= LOSSES_TO_GIVE_UP ? deadlyError(call) : undefined;
  }

  /** Takes a call that is under suspicion, to `send` it alone in a while. Says whether it did. */
  isolate(call: Call, send: () => void): boolean {
    const beyond = this.#lossesOf(call) - LOSSES_TO_SUSPECT;
    if (beyond < 0) return false;
    const alone = (this.#alone = { call });
    // Most suspects merely shared a message with the cause, so the first time there is no delay.
    setTimeout(() => this.#alone === alone && send(), beyond * Math.random() * SUSPECT_DELAY_MS);
    return true;
  }

  /** A call has ended. Says whether others were waiting behind it. */
  release(call: Call): boolean {
    if (this.#alone?.call !== call) return false;
    this.#alone = undefined;
    return true;
  }

  #lossesOf(call: Call): number {
    return this.#losses.get(call) ?? 0;
  }
}

function deadlyError({ request }: Call): DatabaseError {
  const sql = 'statement' in request ? request.statement.sql : undefined;
  return new DatabaseError(
    'WORKER_FAILED',
    `The database worker ended ${LOSSES_TO_GIVE_UP} times under this call, so it was given up, ` +
      'and changed nothing. Memory may be short: try it in smaller parts.',
    { sql },
  );
}
