import type { DatabaseError } from '../../contract/errors.js';

export interface SyncOptions {
  /** Where your back end has mounted `createSyncHandler`. */
  url: string | URL;
  /** Sent with each request. A function is asked anew each time, so a token can be renewed. */
  headers?: HeadersInit | (() => HeadersInit | Promise<HeadersInit>);
  /** Takes the place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface SyncStatus {
  /** While `'offline'` or `'failed'`, it goes on trying. */
  readonly state: 'syncing' | 'synced' | 'offline' | 'failed' | 'stopped';
  /** How many rows have changes that the server lacks. */
  readonly pending: number;
  /** When there was last nothing left to send or fetch, in ms. Undefined before the first time. */
  readonly lastSyncedAt: number | undefined;
  /** Why it is offline or has failed. */
  readonly error: DatabaseError | undefined;
  /** In rows, while an exchange takes several requests. The total of a pull may yet shrink. */
  readonly progress: { phase: 'pull' | 'push'; loaded: number; total: number } | undefined;
}

export interface Sync {
  /** Sends all that is pending, and fetches all that is new. It rejects if that fails, or a row is refused. */
  now(): Promise<void>;
  getStatus(): SyncStatus;
  /** Returns a way to stop listening. */
  onStatus(listener: (status: SyncStatus) => void): () => void;
  /** Once it resolves, this call of `startSync` sends and changes nothing more. Pending rows stay so. */
  stop(): Promise<void>;
}

/** How the exchanges are going. Only the tab that makes them knows, and it tells the others. */
export type Link = Omit<SyncStatus, 'pending'>;

/** Makes the exchanges, or has another tab make them, until its signal aborts. */
export interface Syncing {
  now(): Promise<void>;
  /** There are rows to send. */
  nudge(): void;
  /** The network may have come or gone, so no wait is worth its end. */
  recheck(): void;
  /** Resolves once it has come to rest after the abort. */
  readonly ended: Promise<void>;
}
