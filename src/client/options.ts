import { check, checkLimit } from '../check.js';
import { randomId, type TransportClass, type TransportOptions } from '../transport/transport.js';
import type { AnyStorageKind, StorageKind } from '../contract/protocol.js';
import type { Secret } from '../contract/secret.js';
import { secretOf, type Encryption } from './encryption-option.js';
import { knownIndexes, type KnownIndex } from './known-indexes.js';
import { classOf } from '../statement/params.js';
import type { ImportSource } from '../transfer/source.js';
import type { Transaction, WatchOptions } from './database.js';

/** A script, or a function that works through the transaction that it is given. */
export type Migration = string | ((tx: Transaction) => unknown);

export interface DatabaseOptions {
  /** Any string. Needed unless `storage` is `'memory'`. */
  name?: string;
  /** Each runs once, in order. Only ever add to the end: `PRAGMA user_version` counts them. */
  migrations?: readonly Migration[];
  /** What `ftsIndex` gave. Each is built after the migrations, if it is missing or has changed. */
  searchIndexes?: readonly { migration: (tx: Transaction) => Promise<void> }[];
  /** What a new database starts from, before its migrations: a URL, or a function that gives a file. */
  seed?: string | URL | (() => ImportSource | Promise<ImportSource>);
  /** Default: `'auto'`. */
  storage?: StorageKind | 'auto';
  /** The tables whose changes are recorded, for `db.history`. Each needs a primary key. */
  history?: readonly string[];
  /** Encrypts all that is stored. A wrong or missing one gives `WRONG_KEY`. */
  encryption?: Encryption | null;
  /** With `'relaxed'`, a power cut may lose the last writes. Default: `'full'`. */
  durability?: 'full' | 'relaxed';
  /** Refuses this client's writes. */
  readOnly?: boolean;
  /** How many statements stay prepared. Default: 200. */
  statementCacheSize?: number;
  /** A statement that runs longer is stopped. Default: 30,000. */
  statementTimeoutMs?: number;
  /** A larger result is refused. Default: 256 MiB. */
  maxResultBytes?: number;
  /** Starts your own worker file, which must call `startWorker`. */
  worker?: () => Worker;
}

export type Settings = Required<
  Omit<
    DatabaseOptions,
    'encryption' | 'history' | 'migrations' | 'searchIndexes' | 'seed' | 'storage' | 'worker'
  >
> &
  Pick<DatabaseOptions, 'history' | 'migrations' | 'seed' | 'worker'> & {
    storage: AnyStorageKind | 'auto';
    searchIndexes: KnownIndex[];
    /** A function, so that logging a database does not show it. `changeEncryption` replaces it. */
    secret: () => Secret | undefined;
    undoId: string;
    /** Given by an add-on whose database is not the browser's, and has no other client. */
    Transport?: TransportClass;
  };

export const DATABASE_OPTIONS: (keyof DatabaseOptions)[] = [
  'name',
  'migrations',
  'searchIndexes',
  'seed',
  'storage',
  'history',
  'encryption',
  'durability',
  'readOnly',
  'statementCacheSize',
  'statementTimeoutMs',
  'maxResultBytes',
  'worker',
];

/** Checks the options and fills in the defaults. */
export function settingsOf(options: DatabaseOptions): Settings {
  check(typeof options === 'object' && options !== null, 'openDatabase takes { name, … }.');
  const {
    storage = 'auto',
    name = storage === 'memory' ? '' : undefined,
    durability = 'full',
    readOnly = false,
    statementCacheSize = 200,
    statementTimeoutMs = 30_000,
    maxResultBytes = 256 * 2 ** 20,
    migrations,
    searchIndexes = [],
    seed,
    worker,
  } = options;

  check(
    ['auto', 'opfs', 'indexeddb', 'memory'].includes(storage),
    'storage must be auto, opfs, indexeddb or memory.',
  );
  check(typeof name === 'string', "Give the database a name, or use storage: 'memory'.");
  check(durability === 'full' || durability === 'relaxed', 'durability must be full or relaxed.');
  check(typeof readOnly === 'boolean', 'readOnly must be true or false.');
  check(
    Number.isInteger(statementCacheSize) && statementCacheSize >= 0,
    'statementCacheSize must be a whole number, 0 or more.',
  );
  checkLimit(statementTimeoutMs, 'statementTimeoutMs');
  checkLimit(maxResultBytes, 'maxResultBytes');
  check(
    migrations === undefined ||
      (Array.isArray(migrations) &&
        Array.from(migrations).every((step) => /^(string|function)$/.test(typeof step))),
    'migrations must be an array of SQL strings and functions.',
  );
  check(
    /^(Undefined|String|URL|.*Function)$/.test(classOf(seed)),
    'seed must be a URL, or a function that gives a file.',
  );
  check(
    worker === undefined || typeof worker === 'function',
    'worker must be () => new Worker(…).',
  );

  const secret = secretOf(options.encryption);

  return {
    name,
    storage,
    secret: () => secret,
    history: options.history,
    undoId: randomId(),
    durability,
    readOnly,
    statementCacheSize,
    statementTimeoutMs,
    maxResultBytes,
    migrations: migrations && [...migrations],
    searchIndexes: knownIndexesOf(searchIndexes),
    seed,
    worker,
  };
}

export function knownIndexesOf(given: DatabaseOptions['searchIndexes'] = []): KnownIndex[] {
  const indexes =
    Array.isArray(given) && Array.from(given, (index) => knownIndexes.get(index?.migration));
  check(
    indexes !== false &&
      indexes.every((index) => index !== undefined) &&
      new Set(indexes.map(({ name }) => name)).size === indexes.length,
    'searchIndexes must be an array of what ftsIndex returned, each with its own name.',
  );
  return indexes;
}

export function throttleOf({ throttleMs = 0 }: WatchOptions): number {
  check(
    Number.isFinite(throttleMs) && throttleMs >= 0,
    'throttleMs must be a finite number, 0 or more.',
  );
  return throttleMs;
}

export function transportOptionsOf(settings: Settings): TransportOptions {
  const {
    name,
    storage,
    statementCacheSize,
    migrations,
    searchIndexes,
    seed,
    worker,
    secret,
    Transport,
    ...session
  } = settings;
  return {
    open: { name, storage, statementCacheSize },
    session: { ...session, migrations: migrations?.length },
    createWorker: worker,
    secret: () => settings.secret(),
  };
}
