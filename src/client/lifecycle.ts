import type { Transport, TransportEvents, Role } from '../transport/transport.js';
import { PrivateTransport } from '../transport/private-transport.js';
import { TabTransport } from '../transport/tab-transport.js';
import {
  DatabaseError,
  fromWireError,
  leaderChangedError,
  notEncryptedError,
  outdatedError,
} from '../contract/errors.js';
import type { Delivery, Request, Welcome } from '../contract/protocol.js';
import { plantSeed } from '../transfer/seed.js';
import type { DatabaseStatus } from './database.js';
import { migrate } from './migrate.js';
import { transportOptionsOf, type Settings } from './options.js';
import { PendingCalls, type CallContext } from './pending-calls.js';
import type { Caller } from './queries.js';
import { OPENING, StatusStore } from './status-store.js';
import { Subscriptions } from './subscriptions.js';
import { Transactions } from './transaction.js';

/** The state that a client is left in when its transport ends with an error. Else, `failed`. */
const END_STATES: Partial<Record<string, DatabaseStatus['state']>> = {
  DATABASE_DELETED: 'closed',
  DATABASE_OUTDATED: 'outdated',
};

/** Takes a client from opening to closed, and routes what its transport brings. */
export class Lifecycle {
  readonly #calls = new PendingCalls();
  readonly status = new StatusStore(OPENING);
  readonly #call = (request: Request, context?: CallContext): Promise<unknown> => {
    // While it closes, a client still sets up for the calls that it has to finish.
    const refusal = context?.isSetUp && !this.hasEnded ? undefined : this.admit();
    return refusal ? Promise.reject(refusal) : this.#calls.call(request, context);
  };
  readonly call = ((request, signal, onProgress) =>
    this.#call(request as Request, { signal, onProgress })) as Caller;
  readonly callToSetUp = ((request) => this.#call(request as Request, { isSetUp: true })) as Caller;
  readonly transactions = new Transactions(this.#calls, this.#call);
  readonly subscriptions = new Subscriptions((request, context) =>
    context ? this.#calls.call(request, context) : this.#call(request),
  );
  ready!: Promise<void>;
  transport: Transport | undefined;
  #settleReady!: (error?: DatabaseError) => void;
  #session: Pick<DatabaseStatus, 'storage' | 'role'> | undefined;
  #isOutdated = false;
  #refusal: DatabaseError | undefined;
  /** Aborts when this attempt to open ends, in whichever way. */
  #attempt = new AbortController();
  #setUpInstead: (() => Promise<void>) | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    readonly settings: Settings,
    /** It takes the database as it is: damaged, or not migrated. */
    private readonly isRescue = false,
  ) {
    this.#renewReady();
  }

  /** Starts opening, if that has not begun. Returns why a new call is refused, if it is. */
  admit(): DatabaseError | undefined {
    if (!this.#refusal) this.transport ??= this.#connect();
    return this.#refusal;
  }

  /** Starts a new attempt, for `retry`. */
  reopen(setUp?: () => Promise<void>): Promise<void> {
    this.#refusal = this.transport = this.#session = undefined;
    this.#isOutdated = false;
    this.#attempt = new AbortController();
    this.#setUpInstead = setUp;
    this.#calls.setOpen(false);
    this.#renewReady();
    this.admit();
    this.status.update(OPENING);
    return this.ready;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** `close` has been called, though it may still be finishing. */
  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  /** The database has been deleted, or may have been: what was read from it no longer counts. */
  get mayBeDeleted(): boolean {
    if (this.hasEnded) return this.#refusal?.code === 'DATABASE_DELETED';
    return this.transport?.isInDoubt === true;
  }

  get hasEnded(): boolean {
    return this.#attempt.signal.aborted;
  }

  get #isOpening(): boolean {
    return this.status.current.state === 'opening';
  }

  #connect(): Transport {
    const events: TransportEvents = {
      connected: (welcome, role) => this.#connected(welcome, role),
      delivered: (delivery) => this.#apply(delivery),
      disconnected: () => {
        this.#calls.disconnect();
        this.transactions.loseUncommitted(leaderChangedError());
        if (!this.#isOpening) this.status.update({ role: 'follower' });
      },
      paused: () => this.#calls.disconnect(),
      leaderless: (error) => {
        if (this.#isOpening) return this.#fail(error);
        // Live queries keep their rows, which nobody can change meanwhile.
        this.#calls.rejectAll(error, false);
        this.status.update({ state: 'failed', error });
      },
      unresponsive: (error) => {
        this.#calls.rejectAll(error, false);
        if (!this.#isOutdated) this.status.update({ error });
        if (!this.#isOpening) return;
        // The open goes on, and may yet succeed.
        this.#settleReady(error);
        this.#renewReady();
      },
      ended: (error) => this.#end(END_STATES[error.code] ?? 'failed', error),
      waitsFor: () => {
        if (this.#calls.hasCommits) return 'writes';
        return this.#calls.isEmpty && !this.#isOpening ? 'nothing' : 'reads';
      },
    };
    const Kind =
      this.settings.Transport ??
      (this.settings.storage === 'memory' ? PrivateTransport : TabTransport);
    return new Kind(transportOptionsOf(this.settings), events);
  }

  #connected(welcome: Welcome, role: Role): void {
    if (welcome.damage && !this.isRescue) return this.#fail(fromWireError(welcome.damage));
    if (this.settings.secret() && !welcome.isEncrypted) return this.#fail(notEncryptedError());
    const isFirst = !this.#session;
    this.#session = { storage: welcome.storage === 'file' ? undefined : welcome.storage, role };
    this.#calls.connect((calls) => this.transport!.send(calls), welcome.outcomes);
    this.subscriptions.resume(!this.#isOpening);
    if (isFirst) void this.#open(welcome);
    else if (!this.#isOpening) this.#showOpen();
  }

  async #open(welcome: Welcome): Promise<void> {
    const { signal } = this.#attempt;
    try {
      if (!this.isRescue) await (this.#setUpInstead?.() ?? this.#setUp(welcome, signal));
    } catch (error) {
      if (!signal.aborted) this.#fail(error as DatabaseError);
    }
    if (signal.aborted) return;
    this.#calls.setOpen(true);
    this.#showOpen();
    this.#settleReady();
  }

  async #setUp(welcome: Welcome, signal: AbortSignal): Promise<void> {
    if (this.settings.seed !== undefined && welcome.isEmpty) await plantSeed(this, signal);
    await migrate(this.transactions, this.settings, welcome);
    if (this.settings.history) await this.callToSetUp({ type: 'history', action: 'record' });
  }

  #fail(error: DatabaseError): void {
    this.transport!.abort();
    this.#end('failed', error);
  }

  #showOpen(): void {
    const error = this.#isOutdated ? outdatedError() : undefined;
    this.status.update({ ...this.#session, state: error ? 'outdated' : 'ready', error });
  }

  /** Listeners come first: when a write's promise resolves, they already have it. */
  #apply(delivery: Delivery): void {
    const { replies = [], rolledBack, isOutdated, progress } = delivery;
    if (progress) this.#calls.tellProgress(progress.id, progress.progress);
    if (isOutdated && !this.#isOutdated) {
      this.#isOutdated = true;
      if (!this.#isOpening) this.#showOpen();
    }
    this.subscriptions.apply(delivery, () => {
      for (const reply of replies) this.#calls.settle(reply);
      if (rolledBack)
        this.transactions.lose(rolledBack.transaction, fromWireError(rolledBack.error));
    });
  }

  async #close(): Promise<void> {
    const error = new DatabaseError(
      'DATABASE_CLOSED',
      'The database was closed. Open it again with openDatabase.',
    );
    this.#refusal = error;
    const hasWork = this.#calls.isAwaited || this.transactions.areOpen;
    // If this fails, so have the earlier calls, and there is nothing left to finish.
    if (hasWork && !this.hasEnded) await this.#calls.call({ type: 'finish' }).catch(() => {});
    this.subscriptions.end();
    const closed = this.transport?.close();
    this.#end('closed', error);
    this.status.update({ state: 'closed', error: undefined });
    await closed;
  }

  #end(state: DatabaseStatus['state'], error: DatabaseError): void {
    if (this.hasEnded) return;
    this.#attempt.abort();
    this.#refusal ??= error;
    this.#calls.disconnect();
    this.#settleReady(error);
    this.transactions.loseUncommitted(error);
    const dataIsGone = error.code === 'DATABASE_DELETED' || this.settings.storage === 'memory';
    this.#calls.rejectAll(error, dataIsGone);
    this.subscriptions.failAll(error);
    // Nobody has to await the open, and the page may be blank without it. But a server that renders
    // the page is expected to reach no worker, and a mistyped passphrase is no fault.
    if (
      state === 'failed' &&
      error.code !== 'WRONG_KEY' &&
      this.#isOpening &&
      !this.isRescue &&
      (this.#session ?? globalThis.location)
    )
      console.error('react-live-sqlite: the database did not open.', error);
    // Last, since a listener may call `retry` at once.
    this.status.update({ state, error: error.code === 'DATABASE_CLOSED' ? undefined : error });
  }

  #renewReady(): void {
    this.ready = new Promise((resolve, reject) => {
      this.#settleReady = (error): void => (error ? reject(error) : resolve());
    });
    // Every call gets the same error, so nobody has to await this.
    this.ready.catch(() => {});
  }
}
