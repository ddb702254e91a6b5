import type { DatabaseError } from '../contract/errors.js';
import { sharedNames, type FromSession, type Open, type ToWorker } from '../contract/protocol.js';
import { randomId, type TransportOptions } from './transport.js';
import { holdLock, locksRefusedError } from './locks.js';
import { spawnWorker, START_TIMEOUT_MS } from './spawn-worker.js';
import type { WorkerHandle } from './thread.js';

/** A worker that is killed before it starts gives no sign, so it is not waited for long at first. */
const QUICK_START_MS = 4_000;
const MAX_FALSE_STARTS = 5;
const SHUTDOWN_MS = 5_000;
/** After its worker has failed, a client stays out of the queue for a time that doubles. */
const FIRST_REST_MS = 1_000;
const LONGEST_REST_MS = 30_000;

export interface LeadershipEvents {
  /** This client now leads, with a new worker. */
  gained(worker: string, post: (message: ToWorker) => void): void;
  received(message: FromSession): void;
  /** Its worker has ended, and it is back in the queue. */
  lost(): void;
  /** Its worker does not run. It has left the queue, and will try again later. */
  unable(): void;
  failed(error: DatabaseError): void;
  /** The database that a new worker must open, once the client has seen one. */
  databaseId(): string | undefined;
}

/** A client's place in the queue for the lead, and its worker while it has the lead. */
export class Leadership {
  /** Why its last worker did not run, until one does. */
  inability: DatabaseError | undefined;
  #restMs = FIRST_REST_MS;
  #restTimer: ReturnType<typeof setTimeout> | undefined;
  #turn = new AbortController();
  #worker: WorkerHandle | undefined;
  #onDone: (() => void) | undefined;
  #falseStarts = 0;
  #hasEverStarted = false;

  constructor(
    private readonly options: TransportOptions,
    private readonly events: LeadershipEvents,
  ) {}

  get isLeading(): boolean {
    return this.#worker !== undefined;
  }

  /** Takes the last place in the queue. */
  queue(): void {
    this.#endRest();
    const { signal } = (this.#turn = new AbortController());
    holdLock(sharedNames(this.options.open.name).leaderLock, signal).then(
      () => signal.aborted || this.#lead(),
      (error: unknown) => signal.aborted || this.events.failed(locksRefusedError(error)),
    );
  }

  /** Goes back into the queue now, if it is waiting to. */
  tryAgain(): void {
    if (this.#restTimer !== undefined) this.queue();
  }

  /** Gives up the lead, or the place in the queue. A write under way is lost whole, or kept whole. */
  resign(): void {
    this.#endRest();
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#turn.abort();
    this.#onDone?.();
  }

  /** Lets the worker close the storage, and then resigns. */
  async shutDown(): Promise<void> {
    if (!this.#worker) return this.resign();
    const timer = setTimeout(() => this.resign(), SHUTDOWN_MS);
    this.#worker.post({ type: 'shutdown' });
    await new Promise<void>((resolve) => (this.#onDone = resolve));
    clearTimeout(timer);
  }

  #lead(): void {
    const { open, session, createWorker, secret } = this.options;
    const task: Open = {
      ...open,
      type: 'open',
      worker: randomId(),
      migrations: session.migrations,
      databaseId: this.events.databaseId(),
      secret: secret(),
    };
    const isPatient = this.#falseStarts > 0 && !this.#hasEverStarted;
    this.#worker = spawnWorker(
      task,
      createWorker,
      {
        message: (message) => {
          if (message.type === 'started') this.#hasEverStarted = true;
          if (message.type === 'welcome') {
            this.#falseStarts = 0;
            this.#restMs = FIRST_REST_MS;
            this.inability = undefined;
          }
          if (message.type === 'welcome' || message.type === 'delivery')
            this.events.received(message);
          else if (message.type === 'yield') this.#stepDown();
          else if (message.type === 'done') this.resign();
        },
        ended: (how, error) => {
          const isHopeless = how === 'failed' || (how === 'silent' && isPatient);
          this.#stepDown(isHopeless || ++this.#falseStarts > MAX_FALSE_STARTS ? error : undefined);
        },
      },
      isPatient ? START_TIMEOUT_MS : QUICK_START_MS,
    );
    this.events.gained(task.worker, this.#worker.post);
  }

  #stepDown(error?: DatabaseError): void {
    this.resign();
    if (this.#onDone) return;
    if (error?.code === 'WORKER_FAILED') return this.#rest(error);
    if (error) return this.events.failed(error);
    this.queue();
    this.events.lost();
  }

  /** A deployment may have removed its files, or the network may be down. Others can still lead. */
  #rest(error: DatabaseError): void {
    this.inability ??= error;
    this.#restTimer = setTimeout(() => this.queue(), this.#restMs);
    this.#restMs = Math.min(this.#restMs * 2, LONGEST_REST_MS);
    this.events.unable();
  }

  #endRest(): void {
    clearTimeout(this.#restTimer);
    this.#restTimer = undefined;
  }
}
