// How a held request hears of a commit: at once from its own process, by NOTIFY from another, and in
// any case by polling, with one query for all that wait.

import { Waiters } from '../waiters.js';
import { atMost } from './at-most.js';
import type { Driver } from './drivers.js';
import { CHANNEL, Listener } from './listener.js';

const POLL_MS = 1_000;
/** While notices arrive, a poll is only for one that a killed handler never sent, or a dead connection lost. */
const TICKS_PER_SAFETY_POLL = 5;
const TICKS_PER_RECONNECT = 5;
/** A query on a connection that has died without a word holds up those behind it for no longer. */
const PATIENCE_MS = 2_000;
const TOKENS = 'SELECT space, token FROM sqlitelive_spaces WHERE space = ANY($1::text[])';
const NOTIFY = `SELECT pg_notify('${CHANNEL}', payload) FROM unnest($1::text[]) AS payload`;

export class News {
  readonly #waiters = new Waiters();
  #listener: Listener | undefined;
  #ticker: ReturnType<typeof setInterval> | undefined;
  #ticks = 0;
  #isPolling = false;
  /** The notices that have yet to go out, with the promise of their going. */
  #unsent: { payloads: string[]; sent: Promise<void> } | undefined;
  #sending = Promise.resolve();

  constructor(
    private readonly driver: Driver,
    private readonly listens: boolean,
  ) {}

  async wait(space: string, token: string, ms: number, signal: AbortSignal): Promise<void> {
    const woken = this.#waiters.wait(space, token, ms, signal);
    if (this.#ticker === undefined) {
      this.#ticker = setInterval(() => this.#tick(), POLL_MS);
      this.#listen();
    }
    // A commit may have come since the token was read.
    await Promise.race([woken, this.#check([space]).then(() => woken)]);
  }

  /**
   * It comes after the commit, since commits that notify take turns across the whole server. It never
   * rejects. It is awaited, since a serverless host may freeze the process once the response is out.
   */
  tell(space: string, token: string): Promise<void> {
    this.#waiters.wake(space, token);
    return this.driver.pool ? this.#notify(space) : Promise.resolve();
  }

  /** Those that come while one is on its way go together. */
  #notify(payload: string): Promise<void> {
    if (!this.#unsent) {
      const payloads: string[] = [];
      this.#sending = this.#sending.then(async () => {
        this.#unsent = undefined;
        await atMost(PATIENCE_MS, this.driver.query(NOTIFY, [payloads]));
      });
      this.#unsent = { payloads, sent: this.#sending };
    }
    this.#unsent.payloads.push(payload);
    return this.#unsent.sent;
  }

  #listen(): void {
    const { pool } = this.driver;
    if (!pool || !this.listens) return;
    const onListening = (): void => {
      void this.#notify('');
      void this.#check(this.#waiters.spaces);
    };
    this.#listener = new Listener(pool, onListening, (space) => {
      // Not a wake: it may be of a commit that the waiters know to be past.
      if (this.#waiters.has(space)) void this.#check([space]);
    });
  }

  #tick(): void {
    // A server that shuts down should not have to wait them out. No commit has this token.
    if (this.driver.pool?.ending)
      for (const space of this.#waiters.spaces) this.#waiters.wake(space, 'ended');
    const { spaces } = this.#waiters;
    if (spaces.length === 0) {
      clearInterval(this.#ticker);
      this.#listener?.end();
      this.#ticker = this.#listener = undefined;
      return;
    }
    if (++this.#ticks % TICKS_PER_RECONNECT === 0 && this.#listener?.hasEnded) this.#listen();
    if (this.#isPolling || (this.#listener?.hasHeard && this.#ticks % TICKS_PER_SAFETY_POLL > 0))
      return;
    this.#isPolling = true;
    void atMost(PATIENCE_MS, this.#check(spaces)).then(() => (this.#isPolling = false));
  }

  /** If the database is away, the next poll will do. */
  async #check(spaces: string[]): Promise<void> {
    const read = async (): Promise<Map<string, string>> => {
      const rows = await this.driver.query<{ space: string; token: string }>(TOKENS, [spaces]);
      return new Map(rows.map(({ space, token }) => [space, token]));
    };
    await this.#waiters.check(spaces, read).catch(() => {});
  }
}
