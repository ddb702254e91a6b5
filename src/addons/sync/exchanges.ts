// The exchanges of one database with its server, one request at a time.

import type { SyncAccess } from '../../addon-api.js';
import { noHistoryError, type DatabaseError } from '../../contract/errors.js';
import type { Applied, Outgoing } from '../../contract/sync/requests.js';
import { forgetfulError, statusError, stoppedError, typed } from './errors.js';
import { post, type Answer } from './post.js';
import { PushSize } from './push-size.js';
import type { Link, Syncing, SyncOptions } from './types.js';
import { Alarm, backoffMs, jittered, sleep } from './waits.js';

/** The pace of requests for news, where the server holds none or a proxy cuts them off. */
const POLL_MS = 4_000;
const RETRY_REFUSED_MS = 5 * 60_000;
/** `now()` waits for what is written while it runs, but not for ever. */
const MAX_FULL_ROUNDS = 3;
/** Each is a full exchange, so a server that forgets every cursor must not get them without end. */
const MAX_RESTARTS = 3;

interface Caller {
  resolve(): void;
  reject(error: DatabaseError): void;
  /** The requests since its call that have left nothing out. */
  fullRounds: number;
}

export class Exchanges implements Syncing {
  readonly ended: Promise<void>;
  readonly #alarm = new Alarm();
  readonly #pushSize = new PushSize();
  /** Those whose `now()` came after the request that is under way, and those whose came before it. */
  readonly #newCallers: Caller[] = [];
  #callers: Caller[] = [];
  #isCaughtUp = false;
  #failures = 0;
  /** The replies in a row that have not known the cursor. */
  #restarts = 0;
  #retryAfterMs = 0;
  /** These two are by `performance.now()`, since the device's clock can be set back. */
  #retryRefusedAt = 0;
  #nextHoldAt = 0;
  #progress: Link['progress'];

  constructor(
    private readonly access: SyncAccess,
    private readonly options: SyncOptions,
    private readonly signal: AbortSignal,
    private readonly tell: (change: Partial<Link>) => void,
  ) {
    signal.addEventListener('abort', () => this.#alarm.ring('asked'));
    this.ended = this.#run();
  }

  now(): Promise<void> {
    if (this.signal.aborted) return Promise.reject(stoppedError());
    this.#alarm.ring('asked');
    return new Promise((resolve, reject) =>
      this.#newCallers.push({ resolve, reject, fullRounds: 0 }),
    );
  }

  nudge(): void {
    this.#alarm.ring('rows');
  }

  recheck(): void {
    this.#alarm.ring('network');
  }

  async #run(): Promise<void> {
    while (!this.signal.aborted) {
      // A held request would keep the status from telling how the network is now.
      if (this.#alarm.signalFor('network').aborted) this.#isCaughtUp = false;
      this.#alarm.reset();
      try {
        await this.#exchange();
      } catch (error) {
        if (!this.signal.aborted) await this.#backOff(typed(error));
      }
    }
    for (const { reject } of [...this.#callers, ...this.#newCallers]) reject(stoppedError());
  }

  async #exchange(): Promise<void> {
    const outgoing = await this.#prepare();
    const answer = await this.#send(outgoing);
    if (!answer || this.signal.aborted) return;
    const { space, cursor, sent } = outgoing;
    const applied = await this.access.call<Applied | undefined>({
      action: 'apply',
      request: outgoing.body,
      reply: answer.body,
      space,
      cursor,
      sent,
    });
    if (this.signal.aborted) return;
    this.#restarts = applied?.isRestart ? this.#restarts + 1 : 0;
    if (this.#restarts > MAX_RESTARTS) throw forgetfulError();
    if (!this.#pushSize.isProbing) this.#failures = 0;
    this.#pushSize.noteSuccess();
    this.#isCaughtUp = applied?.remaining === 0 && applied.due === 0;
    if (!applied) return;
    this.#report(outgoing, applied);
    if (applied.received > 0) this.#nextHoldAt = 0;
    if (this.#isCaughtUp)
      await sleep(this.#nextHoldAt - performance.now(), this.#alarm.signalFor('rows'));
  }

  async #prepare(): Promise<Outgoing> {
    const retries = this.#newCallers.length > 0 || performance.now() >= this.#retryRefusedAt;
    this.#callers.push(...this.#newCallers.splice(0));
    if (retries) {
      this.#retryRefusedAt = performance.now() + RETRY_REFUSED_MS;
      this.#pushSize.reset();
    }
    const outgoing = await this.access.call<Outgoing | undefined>({
      action: 'prepare',
      mayHold: this.#isCaughtUp && this.#callers.length === 0,
      retries,
      ...this.#pushSize.limits,
    });
    // A worker of the first release leads, which it does only where nothing is recorded.
    if (!outgoing) throw noHistoryError();
    return outgoing;
  }

  /** Undefined when the next request should simply follow. */
  async #send(outgoing: Outgoing): Promise<Answer | undefined> {
    const signal = outgoing.holds ? this.#alarm.signalFor('rows') : this.signal;
    if (outgoing.holds) this.#nextHoldAt = performance.now() + jittered(POLL_MS);
    try {
      const answer = await post(this.options, outgoing.body, signal);
      if (!answer) this.#nextHoldAt = 0;
      if (!answer || answer.status === 200) return answer;
      if (answer.status === 413 && this.#pushSize.shrink(outgoing)) return undefined;
      this.#retryAfterMs = answer.retryAfterMs;
      throw statusError(answer.status, answer.body);
    } catch (error) {
      this.#pushSize.noteFailure(outgoing);
      this.#isCaughtUp = false;
      // It may have failed just for being held: cut off as idle, or outliving its token. The next tells.
      if (outgoing.holds && this.#retryAfterMs === 0) return undefined;
      throw error;
    }
  }

  #report(
    { sent, due: wereDue }: Outgoing,
    { received, remaining, due, hasTakenAll }: Applied,
  ): void {
    const isFull = remaining === 0 && sent.length === wereDue && hasTakenAll;
    if (isFull || this.#isCaughtUp) {
      this.#progress = undefined;
      // With rows that were written meanwhile, the status is still 'syncing', by their count.
      this.tell({
        state: 'synced',
        lastSyncedAt: Date.now(),
        error: undefined,
        progress: undefined,
      });
    } else if (this.#failures === 0) {
      const [phase, done, left] =
        remaining > 0
          ? (['pull', received, remaining] as const)
          : (['push', sent.length, due] as const);
      const loaded = done + (this.#progress?.phase === phase ? this.#progress.loaded : 0);
      this.#progress = { phase, loaded, total: loaded + left };
      this.tell({ state: 'syncing', error: undefined, progress: this.#progress });
    }
    this.#callers = this.#callers.filter((caller) => {
      const isServed = this.#isCaughtUp || (isFull && ++caller.fullRounds >= MAX_FULL_ROUNDS);
      if (isServed) caller.resolve();
      return !isServed;
    });
  }

  /** A write does not cut this short, or typing would undo the backoff. Only a later `now()` overrules the server. */
  async #backOff(error: DatabaseError): Promise<void> {
    const [asked, own] = [this.#retryAfterMs, backoffMs(++this.#failures)];
    this.#retryAfterMs = this.#nextHoldAt = 0;
    this.#isCaughtUp = false;
    if (asked > 0) {
      this.#callers.push(...this.#newCallers.splice(0));
      this.#alarm.reset();
    }
    const state = error.code === 'SYNC_UNREACHABLE' ? 'offline' : 'failed';
    this.tell({ state, error, progress: undefined });
    for (const { reject } of this.#callers.splice(0)) reject(error);
    await sleep(asked, this.#alarm.signalFor('asked'));
    await sleep(own, this.#alarm.signalFor('network'));
  }
}
