// Of the tabs that sync one database, the one with a Web Lock makes the exchanges. The others hear from
// it how they go, and pass it their calls of `now()`.

import { lockManager, randomId } from '../../addon-api.js';
import {
  fromWireError,
  toWireError,
  type DatabaseError,
  type WireError,
} from '../../contract/errors.js';
import { stoppedError } from './errors.js';
import type { Link, Syncing } from './types.js';

/** A tab that is hung, or shows a dialog, keeps its lock. One that it leaves unanswered so long takes it. */
const SILENCE_MS = 10_000;

/** Tabs of different releases meet here, so these may only be added to. */
type Message =
  /** It is answered with a `link`. With an id, it is a `now()`, and is also answered with a `done`. */
  | { type: 'ask'; id?: string }
  | { type: 'recheck' }
  /** `isNew`: its sender has just taken over, and knows of no earlier `now()`. */
  | { type: 'link'; link: Omit<Link, 'error'>; error?: WireError; isNew?: boolean }
  | { type: 'done'; id: string; error?: WireError };

type Start = (signal: AbortSignal, tell: (change: Partial<Link>) => void) => Syncing;

export class SharedExchanges implements Syncing {
  ended: Promise<void> = Promise.resolve();
  readonly #name: string;
  readonly #channel: BroadcastChannel;
  readonly #callers = new Map<string, (error?: DatabaseError) => void>();
  #turn = new AbortController();
  #own: Syncing | undefined;
  /** It has known how the exchanges go, from another tab or a turn of its own. */
  #hasHeard = false;
  #silence: ReturnType<typeof setTimeout> | undefined;

  constructor(
    database: string,
    private readonly signal: AbortSignal,
    private readonly start: Start,
    private readonly link: { readonly current: Link; update(change: Partial<Link>): void },
  ) {
    this.#name = `react-live-sqlite:sync:${JSON.stringify(database)}`;
    this.#channel = new BroadcastChannel(this.#name);
    this.#channel.onmessage = ({ data }): void => this.#receive(data);
    signal.addEventListener('abort', () => this.#leave());
    this.#queue(false);
    this.#ask();
  }

  now(): Promise<void> {
    if (this.signal.aborted) return Promise.reject(stoppedError());
    const id = randomId();
    return new Promise((resolve, reject) => {
      this.#callers.set(id, (error) => (error ? reject(error) : resolve()));
      if (this.#mayDoBetter) this.#queue(true);
      else this.#ask(id);
    });
  }

  nudge(): void {
    if (this.#own) this.#own.nudge();
    else if (this.#silence === undefined) this.#ask();
  }

  recheck(): void {
    if (this.#own) this.#own.recheck();
    else if (this.#mayDoBetter) this.#queue(true);
    else this.#post({ type: 'recheck' });
  }

  /** Another tab is failing, and this one may have the fresher token. */
  get #mayDoBetter(): boolean {
    return !this.#own && !this.signal.aborted && this.link.current.state === 'failed';
  }

  #ask(id?: string): void {
    if (this.#own) return this.#serve(id, (error) => this.#settle(id!, error));
    this.#post({ type: 'ask', id });
    this.#silence ??= setTimeout(() => this.#queue(true), SILENCE_MS);
  }

  /** A call that a takeover cuts short is asked again, of the tab that follows. */
  #serve(id: string | undefined, answer: (error?: DatabaseError) => void): void {
    if (id === undefined) return;
    const { signal } = this.#turn;
    this.#own!.now().then(
      () => answer(),
      (error: DatabaseError) => signal.aborted || answer(error),
    );
  }

  #settle(id: string, error?: DatabaseError): void {
    this.#callers.get(id)?.(error);
    // Its timer may be that of `askAgainLater`, which would hold back a nudge.
    if (this.#callers.delete(id) && this.#callers.size === 0) this.#endSilence();
  }

  #receive(message: Message): void {
    if (message.type === 'done') {
      this.#settle(message.id, message.error && fromWireError(message.error));
    } else if (message.type === 'link' && !this.#own) {
      this.#hear(message);
    } else if (message.type === 'recheck') {
      this.#own?.recheck();
    } else if (message.type === 'ask' && this.#own) {
      const { id } = message;
      this.#announce();
      this.#serve(id, (error) =>
        this.#post({ type: 'done', id: id!, error: error && toWireError(error) }),
      );
    }
  }

  #hear({ link, error, isNew }: Message & { type: 'link' }): void {
    const isFirst = !this.#hasHeard;
    this.#hasHeard = true;
    this.#endSilence();
    this.link.update({ ...link, error: error && fromWireError(error) });
    if (isFirst && this.#mayDoBetter) this.#queue(true);
    else if (isNew) for (const id of this.#callers.keys()) this.#ask(id);
    else if (this.#callers.size > 0) this.#askAgainLater();
  }

  /** A tab that has taken a call may hang before it answers. */
  #askAgainLater(): void {
    this.#silence ??= setTimeout(() => {
      this.#endSilence();
      this.#ask();
    }, SILENCE_MS);
  }

  #queue(steal: boolean): void {
    this.#endTurn();
    const { signal } = (this.#turn = new AbortController());
    let wasGranted = false;
    lockManager()
      .request(this.#name, steal ? { steal } : { signal }, () => {
        wasGranted = true;
        return signal.aborted ? undefined : this.#takeTurn(signal);
      })
      .catch(() => {
        // It was stolen. Or there are no locks to be had, and then two tabs that sync do no harm.
        if (!signal.aborted) return wasGranted ? this.#queue(false) : this.#takeTurn(signal);
      });
  }

  #takeTurn(signal: AbortSignal): Promise<void> {
    this.#hasHeard = true;
    this.#endSilence();
    this.#own = this.start(signal, (change) => {
      this.link.update(change);
      this.#announce();
    });
    this.#announce(true);
    for (const id of this.#callers.keys()) this.#ask(id);
    this.ended = this.#own.ended;
    // The lock goes at once, since a page that is being frozen may not get to the end of a request.
    return new Promise((release) => signal.addEventListener('abort', () => release()));
  }

  #endTurn(): void {
    this.#endSilence();
    this.#own = undefined;
    this.#turn.abort();
  }

  #announce(isNew = false): void {
    const { error, ...link } = this.link.current;
    this.#post({ type: 'link', link, error: error && toWireError(error), isNew });
  }

  #post(message: Message): void {
    if (!this.signal.aborted) this.#channel.postMessage(message);
  }

  #endSilence(): void {
    clearTimeout(this.#silence);
    this.#silence = undefined;
  }

  #leave(): void {
    this.#endTurn();
    this.#channel.close();
    for (const id of this.#callers.keys()) this.#settle(id, stoppedError());
  }
}
