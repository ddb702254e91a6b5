import { fromWireError, type DatabaseError } from '../contract/errors.js';
import type { Delivery, LiveUpdate, Request } from '../contract/protocol.js';
import { patchRows } from '../rows/patch-rows.js';
import { keyedFor, type RowMapping } from '../rows/row-mapping.js';
import { shareRows } from '../rows/share-rows.js';
import type { ReadyStatement } from '../statement/statement.js';
import type { RowPatch } from '../contract/values/packed-rows.js';
import type { Row } from '../contract/values/value.js';
import { callListener } from './call-listener.js';
import { throttleOf } from './options.js';
import type { CallContext } from './pending-calls.js';
import { tellTogether, type Notice } from './tell-together.js';

export interface LiveListener {
  rows(rows: unknown[]): void;
  error(error: DatabaseError): void;
  /** It wants a result at most this often, and no write need wait for it. */
  throttleMs?: number;
}

export interface LiveHandle {
  /** Resolves once the listener has had the first result or error. */
  readonly started: Promise<void>;
  /** Runs the query again. Resolves once the listener has had any change. */
  refresh(): Promise<void>;
  stop(): void;
}

type Topic = Omit<Request<'observe'>, 'subscription'> | Omit<Request<'listen'>, 'subscription'>;

interface Subscription {
  request: Request<'watch' | 'observe' | 'listen'>;
  /** The call that starts it has no answer yet, and so will be sent again by itself. */
  isStarting?: boolean;
  onEvent?: (event: never) => void;
  listener?: LiveListener;
  mapping?: RowMapping;
  /** Counts its results and errors, so that a slow mapping cannot pass a later one. */
  version?: number;
  /** Patches build on this copy, since the application may sort the array that it was given. */
  rows?: Row[];
  /** What the listener was last told, if that is an error. */
  failure?: DatabaseError;
  /** Resolves once a mapping that awaits has given the listener the latest result. */
  mapped?: Promise<unknown>;
}

/** A client's live queries and other listeners. They outlive the worker that serves them. */
export class Subscriptions {
  readonly #all = new Map<number, Subscription>();
  #nextId = 1;

  constructor(
    private readonly call: (request: Request, context?: CallContext) => Promise<unknown>,
  ) {}

  watch({ statement, mapping }: ReadyStatement, listener: LiveListener): LiveHandle {
    const id = this.#nextId++;
    const subscription: Subscription = {
      request: { type: 'watch', subscription: id, statement, throttleMs: throttleOf(listener) },
      listener,
      mapping,
    };
    return {
      started: this.#start(subscription),
      refresh: async () => {
        if (this.#all.has(id)) await this.#send(subscription);
      },
      stop: () => this.#stop(id),
    };
  }

  listen(topic: Topic, onEvent: (event: never) => void): () => void {
    const id = this.#nextId++;
    void this.#start({ request: { ...topic, subscription: id }, onEvent });
    return () => this.#stop(id);
  }

  /**
   * Starts them in a new session. Once the database is open, commits may have gone unseen, and they
   * go ahead of the writes that are sent again. Before that, they wait for the migrations.
   */
  resume(isOpen: boolean): void {
    for (const subscription of this.#all.values()) {
      const { request, failure } = subscription;
      if ((isOpen || failure) && request.type === 'observe') request.isResumed = true;
      if (!subscription.isStarting) void this.#start(subscription, { isSetUp: isOpen });
    }
  }

  /** Tells the listeners of one delivery, all in one step, and then calls `done`. */
  apply({ updates = [], events = [] }: Delivery, done: () => void): void {
    const notices = updates.map((update) => this.#noticeOf(update));
    void tellTogether(notices, () => {
      for (const [subscription, event] of events) {
        const onEvent = this.#all.get(subscription)?.onEvent;
        if (onEvent) callListener(onEvent, event as never);
      }
      done();
    });
  }

  /** Tells each live query that its rows are no longer live. A later session resumes them. */
  failAll(error: DatabaseError): void {
    for (const subscription of [...this.#all.values()]) fail(subscription, error);
  }

  /** Ends them without a word. */
  end(): void {
    this.#all.clear();
  }

  async #start(subscription: Subscription, context?: CallContext): Promise<void> {
    this.#all.set(subscription.request.subscription, subscription);
    subscription.isStarting = true;
    await this.#send(subscription, context);
    subscription.isStarting = false;
  }

  async #send(subscription: Subscription, context?: CallContext): Promise<void> {
    try {
      await this.call(subscription.request, context);
      await subscription.mapped;
    } catch (error) {
      if (this.#all.has(subscription.request.subscription))
        fail(subscription, error as DatabaseError);
    }
  }

  #noticeOf(update: LiveUpdate): Notice | Promise<Notice> {
    const subscription = this.#all.get(update.subscription);
    const outcome =
      subscription &&
      ('error' in update ? fromWireError(update.error) : patched(subscription, update.patch));
    if (!outcome) return () => {};
    const version = (subscription.version = (subscription.version ?? 0) + 1);
    const noticeOf =
      (told: unknown[] | DatabaseError): Notice =>
      () => {
        if (subscription.version !== version || !this.#all.has(update.subscription)) return;
        if (!Array.isArray(told)) return fail(subscription, told);
        subscription.failure = undefined;
        callListener(subscription.listener!.rows, told);
      };
    const told = (Array.isArray(outcome) && subscription.mapping?.map(outcome)) || outcome;
    if (!(told instanceof Promise)) return noticeOf(told);
    return (subscription.mapped = told.then(noticeOf, noticeOf));
  }

  #stop(subscription: number): void {
    // It fails only when the session has ended, and with it the subscription.
    if (this.#all.delete(subscription))
      this.call({ type: 'unsubscribe', subscription }).catch(() => {});
  }
}

/** The next result, or undefined if the listener has it already. */
function patched(subscription: Subscription, { fresh, runs }: RowPatch): Row[] | undefined {
  const { rows: last, mapping, failure } = subscription;
  let rows = patchRows(last ?? [], { fresh: keyedFor(mapping, fresh), runs });
  if (last && !runs) {
    // A new worker does not know the last result, and sends it whole.
    rows = shareRows(last, rows);
    const isSame = rows.length === last.length && rows.every((row, i) => row === last[i]);
    if (isSame && !failure) return undefined;
  }
  subscription.rows = rows;
  return rows.slice();
}

function fail(subscription: Subscription, error: DatabaseError): void {
  if (subscription.failure === error) return;
  subscription.failure = error;
  if (subscription.listener) callListener(subscription.listener.error, error);
}
