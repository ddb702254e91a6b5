import {
  deletedError,
  outdatedError,
  storageMismatchError,
  type DatabaseError,
} from '../contract/errors.js';
import {
  lifeLock,
  PROTOCOL,
  sharedNames,
  type Broadcast,
  type Calls,
  type FromSession,
  type Welcome,
} from '../contract/protocol.js';
import {
  randomId,
  type Transport,
  type TransportEvents,
  type TransportOptions,
} from './transport.js';
import { Leadership } from './leadership.js';
import { createJoin, linkToLeader, linkToOwnWorker, unreadableError, type Link } from './link.js';
import { onLocksLost, renewLocks } from './lock-manager.js';
import { checkCanStore, holdLock, isAlive, locksRefusedError } from './locks.js';
import { afterDeletions, hearDeletions } from './page-deletions.js';
import { watchPageLifecycle } from './page-lifecycle.js';
import { watchRecord, type KnownDatabase } from './record-watch.js';
import { Vacancy } from './vacancy.js';
import { Watchdog } from './watchdog.js';

/** Seconds of silence. A page's own worker cannot be frozen without it, so it is only ever slow. */
const PATIENCE = { follower: 10, leader: 60 };
/** So many messages in a row that cannot be read, and no session will ever begin. */
const MAX_MISSES = 5;
const SEEK_AGAIN_MS = 250;

/** A transport to a stored database, through whichever client leads it: this one, or another. */
export class TabTransport implements Transport {
  isInDoubt = false;
  readonly #life = new AbortController();
  readonly #leadership: Leadership;
  readonly #watchdog: Watchdog;
  readonly #vacancy: Vacancy;
  /** The worker keeps the outcomes of this client's writes for as long as its lock is held. */
  #client: { id: string; lock: AbortController } | undefined;
  /** Undefined while the page sleeps. */
  #awake: AbortController | undefined;
  #channel: BroadcastChannel | undefined;
  #link: Link | undefined;
  #joinOwnWorker: (() => void) | undefined;
  /** Set by the first session. */
  #database: KnownDatabase | undefined;
  /** It has let go for a deletion, and waits to learn whether that took place. */
  #isPaused = false;
  #misses = 0;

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
      unable: () => void this.#followInstead(),
      failed: (error) => this.#end(error),
      databaseId: () => this.#database?.databaseId,
    });
    this.#vacancy = new Vacancy(sharedNames(options.open.name).leaderLock, () =>
      events.leaderless(this.#leadership.inability!),
    );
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
      sleep: () => {
        this.isInDoubt = true;
        this.#sleep();
      },
      wake: () => void this.#wake(),
    });
    hearDeletions(options.open.name, this.#life.signal, (message) => this.#hear(message));
    onLocksLost(this.#life.signal, (error) => this.#loseLocks(error));
    void this.#wake();
  }

  send(calls: Calls): void {
    this.#link!.post(calls);
  }

  tryAgain(): void {
    this.#leadership.tryAgain();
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
    this.#dropClient();
  }

  async #wake(): Promise<void> {
    if (this.#awake) return;
    const { signal } = (this.#awake = new AbortController());
    const { name } = this.options.open;
    this.#watchdog.start();
    await afterDeletions(name);
    if (signal.aborted) return;
    const locks = [holdLock(sharedNames(name).openLock, signal, 'shared')];
    if (!this.#client) {
      this.#client = { id: randomId(), lock: new AbortController() };
      locks.push(holdLock(lifeLock(this.#client.id), this.#client.lock.signal));
    }
    await Promise.all(locks).catch((error: unknown) => {
      if (!signal.aborted) this.#end(locksRefusedError(error));
    });
    if (this.#database || this.#isPaused) await this.#watchRecord(signal);
    else this.isInDoubt = false;
    if (signal.aborted) return;
    this.#leadership.queue();
    this.#listen();
    const wasPaused = this.#isPaused;
    this.#isPaused = false;
    this.#broadcast({ type: 'seek' });
    if (wasPaused) this.events.disconnected();
  }

  /** A page that sleeps would keep its locks and handles, and block every other tab. */
  #sleep(): void {
    this.#channel?.close();
    this.#channel = undefined;
    this.#letGo();
  }

  #letGo(): void {
    const awake = this.#awake;
    this.#awake = undefined;
    this.#leadership.resign();
    this.#watchdog.stop();
    this.#vacancy.stop();
    awake?.abort();
    this.#unlink();
    if (this.events.waitsFor() !== 'writes') this.#dropClient();
  }

  #dropClient(): void {
    this.#client?.lock.abort();
    this.#client = undefined;
  }

  /** Lets a deletion through, and stands in line behind it. Only its outcome closes this client. */
  #pause(): void {
    if (this.#life.signal.aborted) return this.abort();
    if (this.#isPaused) return;
    this.#isPaused = this.isInDoubt = true;
    if (!this.#awake) return;
    this.#letGo();
    this.events.paused();
    void this.#wake();
  }

  #watchRecord(signal: AbortSignal): Promise<void> {
    return watchRecord(this.options.open.name, this.#database, signal, {
      doubted: () => (this.isInDoubt = true),
      found: () => (this.isInDoubt = false),
      gone: () => this.#end(deletedError()),
    });
  }

  #loseLocks(error: DatabaseError): void {
    if (this.#database) return this.#end(error);
    // Nothing has been sent yet, so it can simply begin again.
    const wasAwake = this.#awake;
    this.#sleep();
    this.#dropClient();
    if (wasAwake) void this.#wake();
  }

  #listen(): void {
    this.#channel ??= new BroadcastChannel(sharedNames(this.options.open.name).channel);
    this.#channel.onmessage = ({ data }: MessageEvent<Broadcast>): void => this.#hear(data);
    // Of all that is said here, only a leader's announcement has to be asked for again.
    this.#channel.onmessageerror = (): void =>
      void setTimeout(() => this.#link || this.#broadcast({ type: 'seek' }), SEEK_AGAIN_MS);
  }

  #hear(message: Broadcast): void {
    if (message.type === 'delete') return this.#pause();
    if (message.type === 'deleted') {
      const isOurs = message.worker
        ? this.#link?.isWelcomed && message.worker === this.#link.join.worker
        : this.#isPaused;
      if (isOurs) this.#end(deletedError());
    }
    if (message.type !== 'leader' || this.#life.signal.aborted || this.#isPaused) return;
    if (message.protocol > PROTOCOL) return this.#end(outdatedError());
    if (message.worker === this.#link?.join.worker) return this.#watchdog.heard();
    if (!this.#leadership.isLeading) void this.#follow(message);
  }

  async #follow({ worker, knowsHistory }: Broadcast & { type: 'leader' }): Promise<void> {
    const { signal } = this.#awake!;
    // A worker whose lock is not seen would not see this client's, and would forget its writes.
    if (!(await isAlive(worker)) || signal.aborted || this.#life.signal.aborted) return;
    if (this.#leadership.isLeading || worker === this.#link?.join.worker) return;
    this.#unlink();
    if (signal.aborted) return;
    const join = createJoin(worker, this.#client!.id, this.options.session);
    if (this.#leadership.inability) join.cannotLead = true;
    // A leader of the first release would record nothing. It makes way for a later protocol.
    else if (this.options.session.history && !knowsHistory) join.protocol++;
    this.#link = linkToLeader(join, this.#channel!, this.options.secret(), {
      received: (received) => this.#receive(received),
      lost: () => this.#rejoin(),
      // The next session tells what became of each call.
      missed: () => (++this.#misses < MAX_MISSES ? this.#rejoin() : this.#end(unreadableError())),
    });
  }

  async #followInstead(): Promise<void> {
    const { signal } = this.#awake!;
    this.#rejoin();
    if (this.#database) return;
    // With no session to keep, it fails at once, unless another client is about to lead.
    await renewLocks();
    const isAlone = await this.#vacancy.isVacant();
    if (isAlone && !signal.aborted && !this.#database) this.#end(this.#leadership.inability!);
  }

  #rejoin(): void {
    this.#unlink();
    this.#watchdog.heard();
    if (!this.#awake || this.#isPaused) return;
    if (this.#leadership.inability) this.#vacancy.watch();
    if (this.#leadership.isLeading) this.#joinOwnWorker!();
    else this.#broadcast({ type: 'seek' });
  }

  #unlink(): void {
    const link = this.#link;
    this.#link = undefined;
    link?.close();
    if (link?.isWelcomed && !this.#life.signal.aborted && !this.#isPaused)
      this.events.disconnected();
  }

  #receive(message: FromSession): void {
    const link = this.#link;
    this.#watchdog.heard();
    if (message.type === 'delivery') {
      if (link?.isWelcomed) this.events.delivered(message);
    } else if (message.link === link?.join.link) {
      const error = this.#checkDatabase(message);
      if (error) return this.#end(error);
      const isFirst = !this.#database;
      const databaseId = this.#database?.databaseId ?? message.databaseId;
      this.#database = { storage: message.storage, databaseId };
      if (isFirst) void this.#watchRecord(this.#awake!.signal);
      this.#vacancy.stop();
      this.#misses = 0;
      link.isWelcomed = true;
      this.events.connected(message, link.role);
    }
  }

  #checkDatabase({ storage, databaseId }: Welcome): DatabaseError | undefined {
    const asked = this.options.open.storage;
    if (asked !== 'auto' && asked !== storage) return storageMismatchError(storage, asked);
    // It was deleted, and made again, while this page slept.
    const known = this.#database?.databaseId;
    return known && databaseId && known !== databaseId ? deletedError() : undefined;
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
