import { clientOf } from '../client/client.js';
import type { Database, ExportOptions } from '../client/database.js';
import type { Lifecycle } from '../client/lifecycle.js';
import { warnOfUnknown } from '../unknown-options.js';
import { evenIfFailed } from './rescue.js';

/** The whole database as SQL, which `db.import` and the `sqlite3` shell both restore exactly. */
export async function dumpSql(db: Database, options?: ExportOptions): Promise<Blob> {
  return exportDatabase(clientOf(db).life, 'sql', options);
}

export function exportDatabase(
  life: Lifecycle,
  format: 'sqlite' | 'sql',
  options: ExportOptions = {},
): Promise<Blob> {
  warnOfUnknown(format === 'sql' ? 'dumpSql' : 'export', options, ['gzip', 'signal', 'onProgress']);
  const { gzip = false, signal, onProgress } = options;
  return evenIfFailed(life, (through) =>
    through.call({ type: 'export', format, gzip }, signal, onProgress),
  );
}
