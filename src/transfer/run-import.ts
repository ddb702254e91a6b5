import type { ImportOptions, Transaction } from '../client/database.js';
import type { Lifecycle } from '../client/lifecycle.js';
import { migrationError, runMigration } from '../client/migrate.js';
import { DEFAULT_IDLE_MS } from '../client/transaction.js';
import { invalidFileError } from '../errors.js';
import type { Sendable } from './source.js';

interface Purpose {
  /** It is part of opening, and so does not wait for that. */
  isSetUp?: boolean;
  isSeed?: boolean;
}

/** The worker stages the file. Its migrations and the caller's check run here, on that copy. */
export async function runImport(
  { transactions, settings: { migrations = [] } }: Lifecycle,
  source: Sendable,
  { check, maxBytes, encoding, allowUnsupported, signal, onProgress }: ImportOptions,
  { isSetUp, isSeed }: Purpose = {},
): Promise<void> {
  let isCommitting = false;
  const work = async (tx: Transaction, { userVersion = 0 }): Promise<void> => {
    for (let index = Math.max(userVersion, 0); index < migrations.length; index++) {
      await runMigration(tx, migrations[index]!).catch((cause: unknown) => {
        const note = ` The file's PRAGMA user_version says that it has had ${userVersion}. If it has had more, set that.`;
        throw migrationError(index, cause, note);
      });
    }
    const verdict = await check?.({ query: tx.query.bind(tx), queryOne: tx.queryOne.bind(tx) });
    if (verdict === false) throw invalidFileError('it did not pass the check.');
    isCommitting = true;
  };
  const file = { source, maxBytes, encoding, allowUnsupported, isSeed };
  await transactions
    .run(
      { type: 'import', timeoutMs: DEFAULT_IDLE_MS, ...file },
      { signal, onProgress, isSetUp },
      work,
    )
    .catch((error) => {
      // The commit is what looks for the orphans that migrations have left.
      const isOrphan = isCommitting && error.code === 'SQLITE_CONSTRAINT_FOREIGNKEY';
      throw isOrphan ? migrationError(migrations.length - 1, error) : error;
    });
}
