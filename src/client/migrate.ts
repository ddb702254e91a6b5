import { DatabaseError, messageOf } from '../errors.js';
import type { Welcome } from '../protocol.js';
import type { Transaction } from './database.js';
import type { Migration, Settings } from './options.js';
import { DEFAULT_IDLE_MS, type Transactions } from './transaction.js';

const APPLIED_ELSEWHERE = new Error('Another client has applied this migration.');
const CUT_OFF = /^(LEADER_CHANGED|LEADER_UNRESPONSIVE|OUTCOME_UNKNOWN)$/;
const MAX_ATTEMPTS = 5;

/** Applies the migrations that the database has not had. Each commits by itself. */
export async function migrate(
  transactions: Transactions,
  { migrations, readOnly }: Settings,
  { userVersion, isEmpty }: Welcome,
): Promise<void> {
  if (!migrations || userVersion === migrations.length) return;
  if (userVersion > migrations.length || userVersion < 0) {
    throw new DatabaseError(
      'DATABASE_TOO_NEW',
      `The database is newer than this code: it has had ${userVersion} migrations, and this code ` +
        `knows ${migrations.length}. It was left untouched. Reload to get the newer code.`,
    );
  }
  if (readOnly && !isEmpty) {
    throw new DatabaseError(
      'READ_ONLY',
      'The database needs migrations, which a readOnly client applies only to a new database. ' +
        'Open it without readOnly first.',
    );
  }
  for (let index = userVersion; index < migrations.length; index++) {
    try {
      await apply(transactions, migrations[index]!, index + 1);
    } catch (cause) {
      if (cause !== APPLIED_ELSEWHERE) throw migrationError(index, cause);
    }
  }
}

/** Applies those that a staged file has not had, in the transaction of its import. */
export async function migrateFile(
  tx: Transaction,
  migrations: readonly Migration[] = [],
  userVersion = 0,
): Promise<void> {
  for (let index = Math.max(userVersion, 0); index < migrations.length; index++) {
    try {
      await runMigration(tx, migrations[index]!);
    } catch (cause) {
      throw migrationError(index, cause, ` Check the file's user_version: it is ${userVersion}.`);
    }
  }
}

export function migrationError(index: number, cause: unknown, note = ''): DatabaseError {
  return new DatabaseError(
    'MIGRATION_FAILED',
    `Migration ${index + 1} (migrations[${index}]) failed, and was rolled back.${note} Cause: ${messageOf(cause)}`,
    { cause, sql: cause instanceof DatabaseError ? cause.sql : undefined },
  );
}

async function runMigration(tx: Transaction, step: Migration): Promise<void> {
  await (typeof step === 'string' ? tx.executeScript(step) : step(tx));
}

/** Each attempt must find out for itself whether the last was applied. */
export async function untilNotCutOff(work: () => Promise<void>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      const wasCutOff = error instanceof DatabaseError && CUT_OFF.test(error.code);
      if (!wasCutOff || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}

function apply(transactions: Transactions, step: Migration, migration: number): Promise<void> {
  const begin = { type: 'begin', timeoutMs: DEFAULT_IDLE_MS, migration } as const;
  return untilNotCutOff(() =>
    transactions.run(begin, { isSetUp: true }, (tx, { userVersion = 0 }) => {
      if (userVersion >= migration) throw APPLIED_ELSEWHERE;
      return runMigration(tx, step);
    }),
  );
}
