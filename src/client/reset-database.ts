import { importDatabase } from '../transfer/import-database.js';
import type { TransferOptions } from './database.js';
import { deleteDatabase } from './delete-database.js';
import type { Lifecycle } from './lifecycle.js';

const EMPTY_DUMP = 'BEGIN; COMMIT;';

/**
 * Puts a new database in the place of this one, seeded and migrated. Where it can, it imports
 * and does not delete, so that live queries go on in every tab, and a migration that fails costs no data.
 */
export async function resetDatabase(life: Lifecycle, options: TransferOptions = {}): Promise<void> {
  const { name, readOnly, seed = (): Blob => new Blob([EMPTY_DUMP]) } = life.settings;
  // The worker lets no older code write to a newer database, not even by an import.
  if (life.status.current.error?.code === 'DATABASE_TOO_NEW' && !readOnly) {
    await deleteDatabase(name);
    return life.retry();
  }
  if (life.mayBeDeleted) await life.retry();
  const { signal } = options;
  const source = await (typeof seed === 'function' ? seed() : fetch(seed, { signal }));
  await importDatabase(life, source, options);
}
