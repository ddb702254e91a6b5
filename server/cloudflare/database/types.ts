// The public shape of a Durable Object's database: a part of `Database`, so that code can serve both.

import type { Database, Queryable, Transaction } from '../../../src/client/database.js';

export interface DurableDatabase extends Queryable, Pick<Database, 'transaction'> {
  /** Resolves when the database is migrated, which it is at first use. Calls wait by themselves. */
  readonly ready: Promise<void>;
}

export type Work<T> = (tx: Transaction) => T | Promise<T>;

export type Migration = string | ((tx: Transaction) => unknown);

export interface DurableDatabaseOptions {
  /** Scripts or functions, each applied once and in order. Only append to the list. */
  migrations?: readonly Migration[];
}
