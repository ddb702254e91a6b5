import type { Connection, Role } from '../connection/connection.js';
import { WorkerConnection } from '../connection/worker-connection.js';
import { DatabaseError, fromWireError } from '../errors.js';
import type { Delivery, Request, Welcome } from '../protocol.js';
import { migrate } from './migrate.js';
import type { Settings } from './options.js';
import { PendingCalls } from './pending-calls.js';
import type { Caller } from './queries.js';
import { StatusStore } from './status-store.js';
import { Subscriptions } from './subscriptions.js';
import { Transactions } from './transaction.js';

/** Takes a client from opening to closed, and routes what its connection brings. */
export class Lifecycle {
  readonly #calls = new PendingCalls();
  readonly status = new StatusStore();
  readonly transactions = new Transactions(this.#calls);
  readonly call = ((request: Request, signal?: AbortSignal) => {
    const refusal = this.admit();
    return refusal ? Promise.reject(refusal) : this.#calls.call(request, { signal });
  }) as Caller;
  readonly subscriptions = new Subscriptions(this.call);
  readonly ready: Promise<void>;
  #settleReady!: (error?: DatabaseError) => void;
  #connection: Connection | undefined;
  #refusal: DatabaseError | undefined;
  #closing: Promise<void> | undefined;

  constructor(private readonly settings: Settings) {
    this.ready = new Promise((resolve, reject) => {
      this.#settleReady = (error): void => (error ? reject(error) : resolve());
    });
    // Every call gets the same error, so nobody has to await this.
    this.ready.catch(() => {});
  }

  /** Starts opening, if that has not begun. Returns why a new call is refused, if it is. */
  admit(): DatabaseError | undefined {
    if (!this.#refusal) this.#connection ??= this.#connect();
    return this.#refusal;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  #connect(): Connection {
    const { name, storage, statementCacheSize, worker, ...rest } = this.settings;
    const { readOnly, durability, statementTimeoutMs, maxResultBytes } = rest;
    const session = { readOnly, durability, statementTimeoutMs, maxResultBytes };
    return new WorkerConnection(
      { type: 'open', name, storage, statementCacheSize, session },
      worker,
      {
        connected: (welcome, role) => void this.#open(welcome, role),
        delivered: (delivery) => this.#apply(delivery),
        failed: (error) => this.#end('failed', error),
      },
    );
  }

  async #open(welcome: Welcome, role: Role): Promise<void> {
    this.#calls.connect((calls) => this.#connection!.send(calls));
    try {
      await migrate(this.transactions, this.settings, welcome);
    } catch (error) {
      this.#end('failed', error as DatabaseError);
      return this.#connection!.close();
    }
    if (this.status.current.state !== 'opening') return;
    this.#calls.open();
    this.status.update({ state: 'ready', storage: welcome.storage, role });
    this.#settleReady();
  }

  /** Listeners come first: when a write's promise resolves, they already have it. */
  #apply(delivery: Delivery): void {
    this.subscriptions.apply(delivery);
    for (const reply of delivery.replies ?? []) this.#calls.settle(reply);
    const { rolledBack } = delivery;
    if (rolledBack) this.transactions.lose(fromWireError(rolledBack.error), rolledBack.transaction);
  }

  async #close(): Promise<void> {
    const hasWork =
      !this.#refusal && (this.status.current.state !== 'opening' || this.#calls.hasCalls);
    const error = new DatabaseError(
      'DATABASE_CLOSED',
      'The database was closed. Open it again with openDatabase.',
    );
    this.#refusal = error;
    // If this fails, so has the database, and there is nothing left to finish.
    if (hasWork) await this.#calls.call({ type: 'finish' }).catch(() => {});
    this.subscriptions.end();
    this.#end('closed', error);
    await this.#connection?.close();
  }

  #end(state: 'failed' | 'closed', error: DatabaseError): void {
    if (this.status.current.state === 'closed') return;
    this.#refusal ??= error;
    this.status.update({ state, error: state === 'failed' ? error : undefined });
    this.#settleReady(error);
    this.subscriptions.end(error);
    this.transactions.lose(error);
    this.#calls.reject(error);
  }
}
