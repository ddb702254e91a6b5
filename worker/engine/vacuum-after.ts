import { DatabaseError } from '../../src/contract/errors.js';
import type { WriteOptions } from '../statements/write-options.js';
import { commit, eraseIfStorageFailed } from './commit.js';
import type { Parts } from './parts.js';
import { attempt } from './session.js';

/**
 * Runs the VACUUM that a migration held, which had to wait for the commit. The migration stands by
 * then, so a failure must not pass for the migration's, nor keep the database from opening.
 */
export async function vacuumAfterMigration(parts: Parts, options: WriteOptions): Promise<void> {
  // Its client has heard of the statement already.
  const untraced = { ...options, onStatement: undefined };
  const { error } = attempt(0, () => parts.writer.execute({ sql: 'VACUUM', params: [] }, untraced));
  if (error) eraseIfStorageFailed(parts, error);
  let failure = error?.message;
  try {
    await commit(parts, []);
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    failure ??= error.message;
  }
  if (failure === undefined) return;
  console.warn(
    'react-live-sqlite: a migration was applied, but its VACUUM failed, so the file is no smaller. ' +
      `To try again, run db.execute('VACUUM'). Cause: ${failure}`,
  );
}
