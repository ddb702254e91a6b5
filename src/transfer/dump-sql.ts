import { clientOf } from '../client/client.js';
import type { Database, ExportOptions } from '../client/database.js';

/** The whole database as SQL, which `db.import` and the `sqlite3` shell both restore exactly. */
export async function dumpSql(db: Database, options?: ExportOptions): Promise<Blob> {
  return clientOf(db).exportAs('sql', options);
}
