import { DatabaseError, toWireError } from '../../src/errors.js';
import type { Call, Delivery, Reply, SessionOptions } from '../../src/protocol.js';
import type { Observer } from '../live/observers.js';

/** A call, waiting for its turn. */
export interface Job extends Call {
  session: Session;
  /** No later write may share its commit. */
  endsGroup?: boolean;
}

/** One client, as the engine knows it. */
export class Session {
  readonly subscriptions = new Map<number, Observer>();
  #delivery: Delivery | undefined;

  constructor(
    readonly options: SessionOptions,
    private readonly send: (delivery: Delivery) => void,
  ) {}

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
