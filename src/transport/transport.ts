import type { DatabaseError } from '../contract/errors.js';
import type { Calls, Delivery, Open, SessionOptions, Welcome } from '../contract/protocol.js';
import type { Secret } from '../contract/secret.js';

export type Role = 'leader' | 'follower';

/** How a client reaches the worker, wherever that runs. */
export interface Transport {
  /** The database may have been deleted, and that is not yet known. */
  readonly isInDoubt?: boolean;
  /** Tries to lead now, if it has failed to. */
  tryAgain?(): void;
  /** For one that alone reaches its database: ends its session, and begins the next after `work`. */
  standAside?(work: (run: RunAlone) => Promise<void>): Promise<void>;
  /** Only between `connected` and `disconnected`. */
  send(calls: Calls): void;
  /** Tidies the storage, and resolves once it has been let go. No event follows. */
  close(): Promise<void>;
  /** Lets go at once, and leaves the stored bytes as they are. No event follows. */
  abort(): void;
}

/** Runs a worker that serves no client, until it is done. Unless it has crashed, an error changed nothing. */
export type RunAlone = (
  task: Open,
) => Promise<{ error: DatabaseError; hasCrashed: boolean } | undefined>;

export type TransportClass = new (options: TransportOptions, events: TransportEvents) => Transport;

export interface TransportOptions {
  open: Pick<Open, 'name' | 'storage' | 'statementCacheSize'>;
  session: SessionOptions;
  createWorker: (() => Worker) | undefined;
  /** Asked for each session, since it can change. */
  secret(): Secret | undefined;
}

/** None is called before the transport's constructor has returned. */
export interface TransportEvents {
  /** A new session has begun. It knows nothing of the last one's subscriptions or transactions. */
  connected(welcome: Welcome, role: Role): void;
  delivered(delivery: Delivery): void;
  /** The session has ended. The transport is looking for the next. */
  disconnected(): void;
  /** The session has ended for a deletion. `ended` follows, or `disconnected` if that fails. */
  paused(): void;
  /** This client cannot lead, and no other does. It is told again and again, until one does. */
  leaderless(error: DatabaseError): void;
  /** Follows `disconnected` when the leader has not answered for too long. */
  unresponsive(error: DatabaseError): void;
  /** The transport has ended for good. */
  ended(error: DatabaseError): void;
  /** What the client has waiting for an answer. */
  waitsFor(): 'nothing' | 'reads' | 'writes';
}

/** `crypto.randomUUID` exists only on https, and memory must work without. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (n) => n.toString(36)).join('-');
}
