import type { DatabaseError } from '../errors.js';
import type { Calls, Delivery, Welcome } from '../protocol.js';

export type Role = 'leader' | 'follower';

/** How a client reaches the worker, wherever that runs. */
export interface Connection {
  /** Only after `connected`. */
  send(calls: Calls): void;
  /** Resolves once the storage has been let go. No event follows. */
  close(): Promise<void>;
}

export interface ConnectionEvents {
  connected(welcome: Welcome, role: Role): void;
  delivered(delivery: Delivery): void;
  /** The connection has ended for good. */
  failed(error: DatabaseError): void;
}
