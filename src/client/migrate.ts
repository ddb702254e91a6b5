import { DatabaseError, messageOf } from '../errors.js';
import type { Welcome } from '../protocol.js';
import type { Migration, Settings } from './options.js';
import { DEFAULT_IDLE_MS, type Transactions } from './transaction.js';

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
      throw new DatabaseError(
        'MIGRATION_FAILED',
        `Migration ${index + 1} (migrations[${index}]) failed, and was rolled back: ${messageOf(cause)}`,
        { cause, sql: cause instanceof DatabaseError ? cause.sql : undefined },
      );
    }
  }
}

function apply(transactions: Transactions, step: Migration, migration: number): Promise<unknown> {
  return transactions.run(
    { type: 'begin', timeoutMs: DEFAULT_IDLE_MS, migration },
    { isOpening: true },
    (tx) => (typeof step === 'string' ? tx.executeScript(step) : step(tx)),
  );
}
