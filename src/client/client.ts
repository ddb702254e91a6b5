import { check, checkLimit } from '../check.js';
import type { DatabaseError } from '../errors.js';
import type { DatabaseStats } from '../protocol.js';
import type { Builder } from '../statement/orm-query.js';
import { bindStatement, checkSqlText, type Statement } from '../statement/statement.js';
import { checkImportOptions, importDatabase } from '../transfer/import-database.js';
import { evenIfFailed } from '../transfer/rescue.js';
import { toSendable, type ImportSource } from '../transfer/source.js';
import { callListener } from './call-listener.js';
import type {
  Database,
  DatabaseStatus,
  ExportOptions,
  ImportOptions,
  PreparedStatement,
  StatementArguments,
  TableChanges,
  Transaction,
  TransactionOptions,
} from './database.js';
import { iterate } from './iterate.js';
import { Lifecycle } from './lifecycle.js';
import { settingsOf, type DatabaseOptions } from './options.js';
import { Queries, type Caller } from './queries.js';
import type { LiveHandle, LiveListener } from './subscriptions.js';
import { checkWork, DEFAULT_IDLE_MS } from './transaction.js';

/** Opens a database, creating and migrating it as needed. Calls wait until it is open. */
export function openDatabase(options: DatabaseOptions): Database {
  const client = new Client(options);
  client.start();
  return client;
}

/** The client behind a database that the application passes in. */
export function clientOf(db: Database): Client {
  check(
    typeof (db as Client)?.live === 'function',
    'The database must be what openDatabase or useDatabase returned.',
  );
  return db as Client;
}

/** Making one has no effect, so a render can. It opens at `start`, or at its first use. */
export class Client extends Queries implements Database {
  protected call: Caller;
  readonly #life: Lifecycle;

  constructor(options: DatabaseOptions) {
    super();
    this.#life = new Lifecycle(settingsOf(options));
    this.call = this.#life.call;
  }

  start(): void {
    this.#life.admit();
  }

  get isStarted(): boolean {
    return this.#life.isStarted;
  }

  get ready(): Promise<void> {
    this.start();
    return this.#life.ready;
  }

  async transaction<T>(
    work: (tx: Transaction) => T | Promise<T>,
    { timeoutMs = DEFAULT_IDLE_MS, signal }: TransactionOptions = {},
  ): Promise<T> {
    checkWork(work);
    checkLimit(timeoutMs, 'timeoutMs');
    return this.#life.transactions.run({ type: 'begin', timeoutMs }, { signal }, (tx) => work(tx));
  }

  async prepare<R>(sql: string): Promise<PreparedStatement<R>> {
    return {
      ...(await this.call({ type: 'describe', sql: checkSqlText(sql, 'prepare') })),
      query: (params, options) => this.query(sql, params, options),
      execute: (params, options) => this.execute(sql, params, options),
    };
  }

  iterate<R>(...args: StatementArguments<R>): AsyncGenerator<R, void, undefined> {
    return iterate(this.call, args);
  }

  watch<R>(
    statement: Statement | Builder<R>,
    onRows: (rows: R[]) => void,
    onError: (error: DatabaseError) => void = (error) => console.error(error),
  ): () => void {
    check(
      typeof onRows === 'function' && typeof onError === 'function',
      'watch takes a statement and then functions. Pass parameters as { sql, params }.',
    );
    return this.live(statement, { rows: onRows as LiveListener['rows'], error: onError }).stop;
  }

  /** `watch`, with what the hooks need beyond it. */
  live(statement: Statement, listener: LiveListener): LiveHandle {
    try {
      return this.#life.subscriptions.watch(bindStatement(statement), listener);
    } catch (error) {
      // A bad parameter is told like any other error: later, and only while it still listens.
      let isStopped = false;
      const started = Promise.resolve().then(() => {
        if (!isStopped) callListener(listener.error, error as DatabaseError);
      });
      return { started, refresh: () => started, stop: () => void (isStopped = true) };
    }
  }

  onChange(tables: readonly string[], listener: (changes: TableChanges) => void): () => void {
    check(
      Array.isArray(tables) &&
        tables.every((table) => typeof table === 'string') &&
        typeof listener === 'function',
      'onChange takes an array of table names, and a function.',
    );
    return this.#life.subscriptions.observe([...tables], listener);
  }

  // These two are bound, so that they can be handed to useSyncExternalStore as they are.
  readonly getStatus = (): DatabaseStatus => this.#life.status.current;

  readonly onStatus = (listener: (status: DatabaseStatus) => void): (() => void) =>
    this.#life.status.subscribe(listener);

  stats(): Promise<DatabaseStats> {
    return this.call({ type: 'stats' });
  }

  export(options?: ExportOptions): Promise<Blob> {
    return this.exportAs('sqlite', options);
  }

  exportAs(
    format: 'sqlite' | 'sql',
    { gzip = false, signal, onProgress }: ExportOptions = {},
  ): Promise<Blob> {
    return evenIfFailed(this.#life, (life) =>
      life.call({ type: 'export', format, gzip }, signal, onProgress),
    );
  }

  async import(source: ImportSource, options: ImportOptions = {}): Promise<void> {
    checkImportOptions(options);
    const made = toSendable(source, options);
    const sendable = made instanceof Promise ? await made : made;
    const life = this.#life;
    if (life.settings.storage === 'memory' && life.status.current.state === 'failed') {
      return life.retry(() => importDatabase(life, sendable, options, 'set-up'));
    }
    await evenIfFailed(life, (through) => importDatabase(through, sendable, options));
    // The import stands, whatever the open then makes of it. The status tells that.
    await life.retry().catch(() => {});
  }

  retry(): Promise<void> {
    this.start();
    return this.#life.retry();
  }

  close(): Promise<void> {
    return this.#life.close();
  }
}
