import { check, checkLimit } from '../../../src/check.js';
import { DatabaseError } from '../../../src/contract/errors.js';
import type { DurableStorage } from '../platform.js';
import { exec } from './exec.js';
import { checkDeferredKeys, stopDeferring } from './foreign-keys.js';
import { migrate } from './migrate.js';
import { queriesIn, type Scope } from './queries.js';
import { checkNotAborted, checkWork, DEFAULT_IDLE_MS, runTransaction } from './transaction.js';
import { Turns } from './turns.js';
import type { DurableDatabase, DurableDatabaseOptions, Migration } from './types.js';

/** An object has one connection, however often it is opened. */
const turnsOf = new WeakMap<DurableStorage, Turns>();

/** Our statements, transactions, migrations and errors, on a Durable Object's own SQLite. */
export function openDurableDatabase(
  storage: DurableStorage,
  options: DurableDatabaseOptions = {},
): DurableDatabase {
  checkStorage(storage);
  const migrations = migrationsOf(options);
  const turns = turnsOf.get(storage) ?? new Turns();
  turnsOf.set(storage, turns);
  // Not at once: `blockConcurrencyWhile(() => db.ready)` would wait for work that it holds back.
  let migrated: Promise<void> | undefined;
  const start = (): Promise<void> =>
    (migrated ??= turns.take(() => migrations && migrate(storage, migrations)));

  const scope: Scope = {
    storage,
    inTurn(work, callOptions) {
      const ready = start();
      return turns.take(async () => {
        await ready;
        checkNotAborted(callOptions);
        return work();
      });
    },
    atomically(work) {
      try {
        return storage.transactionSync(() => {
          const result = work();
          checkDeferredKeys(storage);
          return result;
        });
      } finally {
        stopDeferring(storage);
      }
    },
  };

  return withRefusals({
    ...queriesIn(scope),
    get ready() {
      return start();
    },
    async transaction(work, callOptions = {}) {
      const { timeoutMs = DEFAULT_IDLE_MS } = callOptions;
      checkWork(work);
      checkLimit(timeoutMs, 'timeoutMs');
      const beforeCommit = (): void => {
        checkNotAborted(callOptions);
        checkDeferredKeys(storage);
      };
      return scope.inTurn(
        () => runTransaction(storage, work, { timeoutMs, beforeCommit }),
        callOptions,
      );
    },
  });
}

function checkStorage(storage: DurableStorage): void {
  check(
    typeof storage?.transaction === 'function',
    "openDurableDatabase takes a Durable Object's ctx.storage.",
  );
  try {
    exec(storage, 'SELECT 1');
  } catch (cause) {
    throw new DatabaseError(
      'STORAGE_UNAVAILABLE',
      "This Durable Object has no SQLite. List its class under new_sqlite_classes in wrangler's migrations.",
      { cause },
    );
  }
}

function migrationsOf(options: DurableDatabaseOptions): Migration[] | undefined {
  check(
    typeof options === 'object' && options !== null && !Array.isArray(options),
    'openDurableDatabase takes its options as { migrations }.',
  );
  const { migrations, ...others } = options;
  // To ignore `encryption` or `readOnly` would be to promise what is not kept.
  const [other] = Object.keys(others);
  check(!other, `openDurableDatabase has no option "${other}", only "migrations". Remove it.`);
  if (migrations === undefined) return undefined;
  const list = Array.isArray(migrations) ? Array.from<Migration>(migrations) : undefined;
  check(
    !!list?.every((step) => typeof step === 'string' || typeof step === 'function'),
    'migrations must be an array of SQL scripts and functions.',
  );
  return list;
}

/** The rest of `Database`, by what to do instead. */
const MISSING: Record<string, string> = {
  'watch onChange onCommit onStatement liveQueries': 'Run query again after a write.',
  'prepare iterate': 'Use query, with LIMIT for a large result.',
  'schema stats': 'Query sqlite_schema, or read storage.sql.databaseSize.',
  'export import history': "Use the platform's point-in-time recovery.",
  'getStatus onStatus retry': 'Await ready, and open it again if that fails.',
  'changeEncryption close': 'The platform sees to that, so remove the call.',
};

/** Code that was written for a `Database` gets an error that says why, and not a TypeError. */
function withRefusals(db: DurableDatabase): DurableDatabase {
  for (const [names, fix] of Object.entries(MISSING)) {
    for (const name of names.split(' ')) {
      const refuse = (): void => check(false, `A Durable Object's database has no ${name}. ${fix}`);
      Object.defineProperty(db, name, name === 'history' ? { get: refuse } : { value: refuse });
    }
  }
  return db;
}
