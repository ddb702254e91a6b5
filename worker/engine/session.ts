import { DatabaseError, toWireError } from '../../src/contract/errors.js';
import type {
  Call,
  Delivery,
  FromSession,
  Join,
  Reply,
  Request,
} from '../../src/contract/protocol.js';
import type { Observer } from '../live/observers.js';
import type { WriteOptions } from '../statements/write-options.js';

type Topic = Request<'listen'>['to'];
type Event = NonNullable<Delivery['events']>[number][1];

/** A call, waiting for its turn. */
export interface Job extends Call {
  session: Session;
  /** No later write may share its commit. */
  endsGroup?: boolean;
}

/** One client, as the engine knows it. */
export class Session {
  readonly subscriptions = new Map<number, Observer>();
  /** The subscriptions that hear of the worker's own work. */
  readonly #listeners = { statements: new Set<number>(), commits: new Set<number>() };
  readonly options: WriteOptions;
  /** The client has the answer to every call with a lower id. */
  settledBelow = 0;
  #delivery: Delivery | undefined;

  constructor(
    readonly join: Join,
    readonly send: (message: FromSession) => void,
  ) {
    this.options = { ...join.session };
  }

  /** Bars its writes if the database has had a migration that it does not know. */
  noteVersion(userVersion: number): void {
    if (this.options.isOutdated || userVersion <= (this.options.migrations ?? Infinity)) return;
    this.options.isOutdated = this.outbox.isOutdated = true;
  }

  listen(subscription: number, topic: Topic): void {
    this.#listeners[topic].add(subscription);
    if (topic === 'statements')
      this.options.onStatement = (trace): void => this.tellAll(topic, trace);
  }

  stopListening(subscription: number): void {
    for (const subscriptions of Object.values(this.#listeners)) subscriptions.delete(subscription);
    if (!this.listensTo('statements')) this.options.onStatement = undefined;
  }

  listensTo(topic: Topic): boolean {
    return this.#listeners[topic].size > 0;
  }

  tellAll(topic: Topic, event: Event): void {
    for (const subscription of this.#listeners[topic]) this.tell(subscription, event);
  }

  tell(subscription: number, event: Event): void {
    (this.outbox.events ??= []).push([subscription, event]);
  }

  /** The next delivery. Nothing of it is sent before `flush`. */
  get outbox(): Delivery {
    return (this.#delivery ??= { type: 'delivery' });
  }

  reply(reply: Reply): void {
    (this.outbox.replies ??= []).push(reply);
  }

  flush(): void {
    const delivery = this.#delivery;
    this.#delivery = undefined;
    if (delivery) this.send(delivery);
  }
}

/** The reply to a call: what `work` returns, or the error that it throws. */
export function attempt(id: number, work: () => unknown): Reply {
  try {
    return { id, value: work() };
  } catch (error) {
    return failure(id, error);
  }
}

/** Anything but a `DatabaseError` leaves SQLite in an unknown state, and must end the worker. */
export function failure(id: number, error: unknown): Reply {
  if (error instanceof DatabaseError) return { id, error: toWireError(error) };
  throw error;
}
