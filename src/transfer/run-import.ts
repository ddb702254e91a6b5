import type { ImportOptions } from '../client/database.js';
import type { Lifecycle } from '../client/lifecycle.js';
import { migrationError, runMigration } from '../client/migrate.js';
import { DEFAULT_IDLE_MS } from '../client/transaction.js';
import { invalidFileError } from '../errors.js';
import type { Sendable } from './source.js';

/** The worker stages the file. Its migrations and the caller's check run here, on that copy. */
export function runImport(
  { transactions, settings: { migrations = [] } }: Lifecycle,
  source: Sendable,
  { check: checkRows, maxBytes, encoding, signal, onProgress }: ImportOptions,
  as?: 'seed' | 'set-up',
): Promise<void> {
  return transactions.run(
    {
      type: 'import',
      source,
      timeoutMs: DEFAULT_IDLE_MS,
      maxBytes,
      encoding,
      isSeed: as === 'seed',
    },
    { signal, onProgress, isSetUp: as !== undefined },
    async (tx, { userVersion = 0 }) => {
      for (let index = Math.max(userVersion, 0); index < migrations.length; index++) {
        await runMigration(tx, migrations[index]!).catch((cause: unknown) => {
          throw migrationError(
            index,
            cause,
            ` The file's PRAGMA user_version says that it has had ${userVersion}. If it has had more, set that.`,
          );
        });
      }
      if ((await checkRows?.(tx)) === false) throw invalidFileError('it did not pass the check.');
    },
  );
}
