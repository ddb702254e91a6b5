import { check } from '../check.js';
import { fromWireError, type DatabaseError } from '../contract/errors.js';
import type { DatabaseStats } from '../contract/protocol.js';
import type { Builder } from '../statement/orm-query.js';
import { checkSqlText, type Statement } from '../statement/statement.js';
import { exportDatabase } from '../transfer/export-database.js';
import { importDatabase } from '../transfer/import-database.js';
import type { ImportSource } from '../transfer/source.js';
import type { CommitEvent, LiveQueryInfo } from '../contract/values/inspection.js';
import { warnOfUnknown } from '../unknown-options.js';
import { withAbortSigns } from './abort-signs.js';
import { changeEncryption } from './change-encryption.js';
import { Client } from './client.js';
import type {
  Database,
  DatabaseStatus,
  ExportOptions,
  ImportOptions,
  PreparedStatement,
  StatementArguments,
  StatementEvent,
  TableChanges,
  Transaction,
  TransactionOptions,
  TransferOptions,
  WatchOptions,
} from './database.js';
import type { Encryption } from './encryption-option.js';
import { historyOf } from './history.js';
import type { History } from './history-types.js';
import { iterate } from './iterate.js';
import { DATABASE_OPTIONS, throttleOf, type DatabaseOptions, type Settings } from './options.js';
import { Queries, type Caller } from './queries.js';
import { resetDatabase } from './reset-database.js';
import { retry } from './retry.js';
import { asPartOfSave, withSaves } from './save.js';
import { readSchema } from './schema.js';
import type { TableSchema } from './table-schema.js';
import type { LiveListener } from './subscriptions.js';
import { runTransaction } from './run-transaction.js';

/** Opens a database, creating and migrating it as needed. Calls wait until it is open. */
export function openDatabase(options: DatabaseOptions): Database {
  warnOfUnknown('openDatabase', options, DATABASE_OPTIONS);
  const client = new Client(options);
  client.start();
  return databaseOf(client);
}

/** Opens a database that an add-on keeps, and reaches through a transport of its own. */
export function openThrough(
  options: DatabaseOptions,
  own: Pick<Settings, 'storage' | 'Transport'>,
): Database {
  const client = new Client(options);
  Object.assign(client.life.settings, own);
  client.start();
  return databaseOf(client);
}

const databases = new WeakMap<Client, Database>();

/** Always the same object for one client. */
export function databaseOf(client: Client): Database {
  if (!databases.has(client)) databases.set(client, new PublicDatabase(client));
  return databases.get(client)!;
}

/** Apart from `Client`, so that a page that only uses hooks does not download all this. */
class PublicDatabase extends Queries implements Database {
  protected call: Caller;
  readonly history: History;

  constructor(readonly client: Client) {
    super();
    this.call = withSaves(withAbortSigns(client.life.call));
    this.history = historyOf(client);
  }

  get ready(): Promise<void> {
    this.client.start();
    return this.client.life.ready;
  }

  transaction<T>(
    work: (tx: Transaction) => T | Promise<T>,
    options?: TransactionOptions,
  ): Promise<T> {
    return asPartOfSave(options?.undo, (undo) =>
      runTransaction(this.client, work, { ...options, undo }),
    );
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
    options: WatchOptions = {},
  ): () => void {
    check(
      typeof onRows === 'function' && typeof onError === 'function',
      'watch takes a statement and then functions. Pass parameters as { sql, params }, and options ' +
        'last: watch(statement, onRows, undefined, { throttleMs }).',
    );
    check(
      typeof options === 'object' && options !== null,
      'The options of watch are an object, such as { throttleMs: 500 }.',
    );
    warnOfUnknown('watch', options, ['throttleMs']);
    const throttleMs = throttleOf(options);
    const rows = onRows as LiveListener['rows'];
    return this.client.live(statement, { rows, error: onError, throttleMs }).stop;
  }

  onChange(tables: readonly string[], listener: (changes: TableChanges) => void): () => void {
    check(
      Array.isArray(tables) &&
        tables.every((table) => typeof table === 'string') &&
        typeof listener === 'function',
      'onChange takes an array of table names, and a function.',
    );
    return this.client.life.subscriptions.listen(
      { type: 'observe', tables: [...tables] },
      listener,
    );
  }

  onCommit(listener: (event: CommitEvent) => void): () => void {
    check(typeof listener === 'function', 'onCommit takes a function.');
    return this.client.life.subscriptions.listen({ type: 'listen', to: 'commits' }, listener);
  }

  onStatement(listener: (event: StatementEvent) => void): () => void {
    check(typeof listener === 'function', 'onStatement takes a function.');
    return this.client.life.subscriptions.listen(
      { type: 'listen', to: 'statements' },
      (event: StatementEvent) =>
        listener({ ...event, error: event.error && fromWireError(event.error) }),
    );
  }

  // These two are bound, so that they can be handed to useSyncExternalStore as they are.
  readonly getStatus = (): DatabaseStatus => this.client.getStatus();

  readonly onStatus = (listener: (status: DatabaseStatus) => void): (() => void) =>
    this.client.onStatus(listener);

  stats(): Promise<DatabaseStats> {
    return this.call({ type: 'stats' });
  }

  schema(): Promise<TableSchema[]> {
    return this.transaction(readSchema);
  }

  liveQueries(): Promise<LiveQueryInfo[]> {
    return this.call({ type: 'liveQueries' });
  }

  export(options?: ExportOptions): Promise<Blob> {
    return exportDatabase(this.client.life, 'sqlite', options);
  }

  import(source: ImportSource, options?: ImportOptions): Promise<void> {
    return importDatabase(this.client.life, source, options);
  }

  changeEncryption(encryption: Encryption | null): Promise<void> {
    return changeEncryption(this.client.life, encryption);
  }

  reset(options?: TransferOptions): Promise<void> {
    return resetDatabase(this.client.life, options);
  }

  retry(): Promise<void> {
    this.client.start();
    return retry(this.client.life);
  }

  close(): Promise<void> {
    return this.client.close();
  }
}
