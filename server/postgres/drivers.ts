// `pg` and PGlite behind one interface. Neither is imported: the application brings its own.

import { check } from '../../src/check.js';

interface Queries {
  query(sql: string, params?: unknown[]): Promise<{ rows: unknown[] }>;
}

interface Emitter {
  on(event: 'error', listener: () => void): unknown;
}

/** As much of a `Pool` of `pg` as is used. */
export interface PoolLike extends Queries {
  connect(): Promise<Queries & { release(isBroken?: boolean): void }>;
  on(event: 'error', listener: () => void): unknown;
  on(event: 'acquire', listener: (client: Emitter) => void): unknown;
  readonly totalCount: number;
  readonly ending?: boolean;
}

/** As much of a `PGlite` as is used. */
export interface PgliteLike extends Queries {
  exec(script: string): Promise<unknown>;
  transaction<T>(work: (tx: Queries) => Promise<T>): Promise<T>;
}

export type Query = <Row>(sql: string, params?: unknown[]) => Promise<Row[]>;

export interface Driver {
  query: Query;
  transaction<T>(work: (query: Query) => Promise<T>): Promise<T>;
  /** Its statements are one transaction. */
  script(sql: string): Promise<unknown>;
  /** Undefined where no other process can have the database. */
  pool: PoolLike | undefined;
}

/**
 * Each statement must see what was committed while it waited for the space, whatever the server's default.
 * A handler that hangs must not keep a space locked, nor those behind it their connections.
 */
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SET LOCAL idle_in_transaction_session_timeout = '20s'; SET LOCAL lock_timeout = '30s'`;

const guarded = new WeakSet<Emitter>();

export function driverOf(given: PoolLike | PgliteLike): Driver {
  const has = (name: string): boolean => name in Object(given);
  if (has('transaction') && has('exec')) return pgliteDriver(given as PgliteLike);
  check(
    has('query') && has('connect') && !has('connectionParameters'),
    'postgresStore takes a Pool of pg, or a PGlite. A single Client cannot serve several requests at once.',
  );
  return poolDriver(given as PoolLike);
}

/** It has one connection, and itself queues each call behind an open transaction. */
function pgliteDriver(db: PgliteLike): Driver {
  return {
    query: queryOf(db),
    transaction: (work) => db.transaction((tx) => work(queryOf(tx))),
    script: (sql) => db.exec(sql),
    pool: undefined,
  };
}

function poolDriver(pool: PoolLike): Driver {
  // In the moment that it leaves the pool: its error may come before `connect` has resolved.
  if (guard(pool)) pool.on?.('acquire', guard);
  return {
    query: queryOf(pool),
    async transaction(work) {
      const client = await pool.connect();
      let isBroken = false;
      try {
        await client.query(BEGIN);
        const result = await work(queryOf(client));
        await client.query('COMMIT');
        return result;
      } catch (error) {
        await client.query('ROLLBACK').catch(() => (isBroken = true));
        throw error;
      } finally {
        client.release(isBroken);
      }
    },
    script: (sql) => pool.query(sql),
    pool,
  };
}

/** A connection that is lost emits an error, which ends the process if nothing listens. False if it was guarded already. */
function guard(emitter: Emitter): boolean {
  if (guarded.has(emitter)) return false;
  guarded.add(emitter);
  emitter.on?.('error', () => {});
  return true;
}

function queryOf(target: Queries): Query {
  return async <Row>(sql: string, params?: unknown[]) =>
    (await target.query(sql, params)).rows as Row[];
}
