import { importDatabase } from '../transfer/import-database.js';
import type { TransferOptions } from './database.js';
import { deleteDatabase } from './delete-database.js';
import { Lifecycle } from './lifecycle.js';
import { retry } from './retry.js';

const EMPTY_DUMP = 'BEGIN; COMMIT;';

/**
 * Puts a new database in the place of this one, seeded and migrated. Where it can, it imports
 * and does not delete, so that live queries go on in every tab, and a migration that fails costs no data.
 */
export async function resetDatabase(life: Lifecycle, options: TransferOptions = {}): Promise<void> {
  const { name, storage, readOnly, seed = (): Blob => new Blob([EMPTY_DUMP]) } = life.settings;
  // The worker lets no older code write to a newer database, not even by an import.
  if (life.status.current.error?.code === 'DATABASE_TOO_NEW' && !readOnly) {
    if (storage !== 'file') return deleteDatabase(name).then(() => retry(life));
    await emptyFile(life, options);
  }
  if (life.mayBeDeleted) await retry(life);
  const { signal } = options;
  const source = await (typeof seed === 'function' ? seed() : fetch(seed, { signal }));
  await importDatabase(life, source, options, true);
}

/** A client without migrations finds no database too new. */
async function emptyFile({ settings }: Lifecycle, { signal }: TransferOptions): Promise<void> {
  const bare = new Lifecycle({ ...settings, migrations: undefined, searchIndexes: [] }, true);
  await importDatabase(bare, new Blob([EMPTY_DUMP]), { signal }).finally(() => bare.close());
}
