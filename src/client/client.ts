import { check } from '../check.js';
import type { DatabaseError } from '../contract/errors.js';
import type { Secret } from '../contract/secret.js';
import { bindStatement, type Statement } from '../statement/statement.js';
import { callListener } from './call-listener.js';
import type { Database, DatabaseStatus, TableChanges } from './database.js';
import { Lifecycle } from './lifecycle.js';
import { settingsOf, type DatabaseOptions } from './options.js';
import { Queries, type Caller } from './queries.js';
import type { LiveHandle, LiveListener } from './subscriptions.js';

/** The client behind a database that the application passes in. */
export function clientOf(db: Database): Client {
  const client = (db as { client?: Client } | undefined)?.client;
  check(
    client?.life !== undefined,
    'The database must be what openDatabase or useDatabase returned.',
  );
  return client;
}

/**
 * The part of a database that the hooks need. Making one has no effect, so a render can. It opens at
 * `start`, or at its first use.
 */
export class Client extends Queries {
  protected call: Caller;
  /** For the client's own files. Hooks use the methods here, and add-ons `addon-api.ts`. */
  readonly life: Lifecycle;

  constructor(options: DatabaseOptions) {
    super();
    this.life = new Lifecycle(settingsOf(options));
    this.call = this.life.call;
  }

  start(): void {
    this.life.admit();
  }

  get isStarted(): boolean {
    return this.life.transport !== undefined;
  }

  /** `close` has been called, though it may still be finishing. */
  get isClosed(): boolean {
    return this.life.isClosed;
  }

  /** What was read from it no longer counts. */
  get mayBeDeleted(): boolean {
    return this.life.mayBeDeleted;
  }

  /** It has failed or been closed, and only `retry` would open it again. */
  get hasEnded(): boolean {
    return this.life.hasEnded;
  }

  hasSecret(secret: Secret | undefined): boolean {
    return this.life.settings.secret() === secret;
  }

  /** Starts a live query. */
  live(statement: Statement, listener: LiveListener): LiveHandle {
    try {
      return this.life.subscriptions.watch(bindStatement(statement), listener);
    } catch (error) {
      // A bad parameter is told like any other error: later, and only while it still listens.
      let isStopped = false;
      const started = Promise.resolve().then(() => {
        if (!isStopped) callListener(listener.error, error as DatabaseError);
      });
      return { started, refresh: () => started, stop: () => void (isStopped = true) };
    }
  }

  /** Calls `listener` after each commit that changes one of `tables`. Returns a way to stop. */
  observe(tables: string[], listener: (changes: TableChanges) => void): () => void {
    return this.life.subscriptions.listen({ type: 'observe', tables }, listener);
  }

  // These two are bound, so that they can be handed to useSyncExternalStore as they are.
  readonly getStatus = (): DatabaseStatus => this.life.status.current;

  readonly onStatus = (listener: (status: DatabaseStatus) => void): (() => void) =>
    this.life.status.subscribe(listener);

  close(): Promise<void> {
    return this.life.close();
  }
}
