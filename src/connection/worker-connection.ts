import { fromWireError, type DatabaseError } from '../errors.js';
import type { Calls, FromWorker, Open } from '../protocol.js';
import type { Connection, ConnectionEvents } from './connection.js';
import { checkCanStore, holdLock, leaderLock } from './locks.js';
import { spawnWorker, type WorkerHandle } from './spawn-worker.js';

/** A connection to a worker of the client's own, which holds the database's lock while it runs. */
export class WorkerConnection implements Connection {
  readonly #life = new AbortController();
  #worker: WorkerHandle | undefined;
  #isOpen = false;

  constructor(
    open: Open,
    createWorker: (() => Worker) | undefined,
    private readonly events: ConnectionEvents,
  ) {
    const start = async (): Promise<void> => {
      if (open.storage !== 'memory') {
        await Promise.resolve(); // Events come only after the constructor has returned.
        const error = checkCanStore();
        if (error) return this.#fail(error);
        await holdLock(leaderLock(open.name), this.#life.signal);
      }
      this.#worker = spawnWorker(createWorker, {
        message: (message) => this.#receive(message),
        error: (error) => this.#fail(error),
      });
      this.#worker.post(open);
    };
    start().catch(() => {});
  }

  send(calls: Calls): void {
    this.#worker!.post(calls);
  }

  close(): Promise<void> {
    const { signal } = this.#life;
    if (this.#isOpen) this.#worker!.post({ type: 'shutdown' });
    else this.#end();
    return new Promise((resolve) =>
      signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve()),
    );
  }

  #receive(message: FromWorker): void {
    if (message.type === 'delivery') this.events.delivered(message);
    else if (message.type === 'failed') this.#fail(fromWireError(message.error));
    else if (message.type === 'done') this.#end();
    else if (message.type === 'welcome') {
      this.#isOpen = true;
      this.events.connected(message, 'leader');
    }
  }

  #fail(error: DatabaseError): void {
    this.#end();
    this.events.failed(error);
  }

  #end(): void {
    this.#isOpen = false;
    this.#worker?.terminate();
    this.#life.abort();
  }
}
