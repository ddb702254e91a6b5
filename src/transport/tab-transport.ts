import {
  deletedError,
  outdatedError,
  storageMismatchError,
  type DatabaseError,
} from '../errors.js';
import {
  lifeLock,
  PROTOCOL,
  sharedNames,
  type Broadcast,
  type Calls,
  type FromSession,
  type Welcome,
} from '../protocol.js';
import {
  randomId,
  type Transport,
  type TransportEvents,
  type TransportOptions,
} from './transport.js';
import { Leadership } from './leadership.js';
import { createJoin, linkToLeader, linkToOwnWorker, type Link } from './link.js';
import { checkCanStore, holdLock, locksRefusedError } from './locks.js';
import { watchPageLifecycle } from './page-lifecycle.js';
import { Watchdog } from './watchdog.js';

/** Seconds of silence. A page's own worker cannot be frozen without it, so it is only ever slow. */
const PATIENCE = { follower: 10, leader: 60 };

/** A transport to a stored database, through whichever client leads it: this one, or another. */
export class TabTransport implements Transport {
  readonly #life = new AbortController();
  readonly #leadership: Leadership;
  readonly #watchdog: Watchdog;
  /** The worker keeps the outcomes of this client's writes for as long as its lock is held. */
  #client: { id: string; lock: AbortController } | undefined;
  /** Undefined while the page sleeps. */
  #awake: AbortController | undefined;
  #channel: BroadcastChannel | undefined;
  #link: Link | undefined;
  #joinOwnWorker: (() => void) | undefined;
  #databaseId: string | undefined;

  constructor(
    private readonly options: TransportOptions,
    private readonly events: TransportEvents,
  ) {
    this.#leadership = new Leadership(options, {
      gained: (worker, post) => {
        this.#joinOwnWorker = (): void => {
          this.#link = linkToOwnWorker(createJoin(worker, this.#client!.id, options.session), post);
        };
        this.#rejoin();
      },
      received: (message) => this.#receive(message),
      lost: () => this.#rejoin(),
      failed: (error) => this.#end(error),
      databaseId: () => this.#databaseId,
    });
    this.#watchdog = new Watchdog({
      patience: () => {
        if (events.waitsFor() === 'nothing') return undefined;
        return PATIENCE[this.#leadership.isLeading ? 'leader' : 'follower'];
      },
      ping: () => this.#broadcast({ type: 'seek' }),
      gaveUp: (error) => {
        // A new session, so that no call that is given up on runs after a later one.
        this.#rejoin();
        events.unresponsive(error);
      },
    });
    const error = checkCanStore();
    if (error) {
      void Promise.resolve().then(() => this.#end(error));
      return;
    }
    watchPageLifecycle(this.#life.signal, {
      sleep: () => this.#sleep(),
      wake: () => void this.#wake(),
    });
    void this.#wake();
  }

  send(calls: Calls): void {
    this.#link!.post(calls);
  }

  async close(): Promise<void> {
    this.#life.abort();
    this.#watchdog.stop();
    if (this.#link?.isWelcomed) {
      this.#unlink();
      await this.#leadership.shutDown();
    }
    this.abort();
  }

  abort(): void {
    this.#life.abort();
    this.#sleep();
    this.#client?.lock.abort();
  }

  async #wake(): Promise<void> {
    if (this.#awake) return;
    const { signal } = (this.#awake = new AbortController());
    const names = sharedNames(this.options.open.name);
    const locks = [holdLock(names.openLock, signal, 'shared')];
    if (!this.#client) {
      this.#client = { id: randomId(), lock: new AbortController() };
      locks.push(holdLock(lifeLock(this.#client.id), this.#client.lock.signal));
    }
    this.#watchdog.start();
    await Promise.all(locks).catch((error: unknown) => {
      if (!signal.aborted) this.#end(locksRefusedError(error));
    });
    if (signal.aborted) return;
    this.#leadership.queue();
    this.#channel = new BroadcastChannel(names.channel);
    this.#channel.onmessage = ({ data }: MessageEvent<Broadcast>): void => this.#hear(data);
    this.#broadcast({ type: 'seek' });
  }

  /** A page that sleeps would keep its locks and handles, and block every other tab. */
  #sleep(): void {
    this.#unlink();
    this.#leadership.resign();
    this.#watchdog.stop();
    this.#channel?.close();
    this.#awake?.abort();
    this.#awake = this.#channel = undefined;
    if (this.events.waitsFor() === 'writes') return;
    this.#client?.lock.abort();
    this.#client = undefined;
  }

  #hear(message: Broadcast): void {
    if (message.type === 'delete') return this.#end(deletedError());
    if (message.type !== 'leader' || this.#life.signal.aborted) return;
    if (message.protocol > PROTOCOL) return this.#end(outdatedError());
    if (message.worker === this.#link?.join.worker) return this.#watchdog.heard();
    if (this.#leadership.isLeading) return;
    this.#unlink();
    const join = createJoin(message.worker, this.#client!.id, this.options.session);
    this.#link = linkToLeader(join, this.#channel!, {
      received: (received) => this.#receive(received),
      lost: () => this.#rejoin(),
    });
  }

  #rejoin(): void {
    this.#unlink();
    this.#watchdog.heard();
    if (!this.#awake) return;
    if (this.#leadership.isLeading) this.#joinOwnWorker!();
    else this.#broadcast({ type: 'seek' });
  }

  #unlink(): void {
    const link = this.#link;
    this.#link = undefined;
    link?.close();
    if (link?.isWelcomed && !this.#life.signal.aborted) this.events.disconnected();
  }

  #receive(message: FromSession): void {
    const link = this.#link;
    this.#watchdog.heard();
    if (message.type === 'delivery') {
      if (link?.isWelcomed) this.events.delivered(message);
    } else if (message.link === link?.join.link) {
      const error = this.#checkDatabase(message);
      if (error) return this.#end(error);
      this.#databaseId ??= message.databaseId;
      link.isWelcomed = true;
      this.events.connected(message, link.role);
    }
  }

  #checkDatabase({ storage, databaseId }: Welcome): DatabaseError | undefined {
    const asked = this.options.open.storage;
    if (asked !== 'auto' && asked !== storage) return storageMismatchError(storage, asked);
    // It was deleted, and made again, while this page slept.
    if (this.#databaseId && databaseId && this.#databaseId !== databaseId) return deletedError();
    return undefined;
  }

  #broadcast(message: Broadcast): void {
    this.#channel?.postMessage(message);
  }

  #end(error: DatabaseError): void {
    const wasOpen = !this.#life.signal.aborted;
    this.abort();
    if (wasOpen) this.events.ended(error);
  }
}
