import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import type { Request } from '../../../src/contract/protocol.js';
import { isDamage } from '../../storage/damage.js';
import type { MainStorage } from '../../storage/storage.js';
import { enlarged, freedAfterUse, transformed, type Chunks } from '../chunks.js';
import type { Task } from '../task.js';
import { databasePages, type PageSource } from './database-pages.js';
import { sqlDump } from './sql-dump.js';

const TYPES = { sqlite: 'application/vnd.sqlite3', sql: 'application/sql' };

/** The caller opens a transaction for it, and rolls that back. So it works on a full disk too. */
export async function exportDatabase(
  parts: PageSource & { storage: MainStorage },
  { format, gzip }: Request<'export'>,
  task: Task,
): Promise<Blob> {
  const { storage } = parts;
  const toBlob = (chunks: Chunks): Promise<Blob> =>
    gzip
      ? collect(transformed(chunks, new CompressionStream('gzip')), 'application/gzip')
      : collect(chunks, TYPES[format]);

  const rescue = (damage: DatabaseError): Promise<Blob> => {
    const bytes = format === 'sqlite' && storage.storedBytes?.();
    if (!bytes || bytes.length === 0) throw damage;
    return toBlob(enlarged([bytes]));
  };

  if (storage.damage) return rescue(storage.damage);
  const chunks = format === 'sql' ? sqlDump(parts.connection, task) : databasePages(parts, task);
  // One sealed page that does not open must not keep a user from all the others.
  return toBlob(chunks).catch((error: unknown) =>
    isDamage(error) ? rescue(error) : Promise.reject(error),
  );
}

/** A browser keeps blobs outside this worker's memory, and on disk when they are large. */
export async function collect(chunks: Chunks, type: string): Promise<Blob> {
  const parts: Blob[] = [];
  let taking: Promise<void> | undefined;
  for await (const chunk of freedAfterUse(enlarged(chunks))) {
    parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
    await taking;
    (taking = whenTaken(parts.at(-1)!)).catch(() => {});
  }
  await taking;
  const blob = new Blob(parts, { type });
  await whenTaken(blob);
  return blob;
}

/** A blob that the browser had no room for says so only when it is read. */
async function whenTaken(blob: Blob): Promise<void> {
  try {
    await blob.slice(-1).arrayBuffer?.();
  } catch (error) {
    throw new DatabaseError(
      'FILE_TOO_LARGE',
      'The browser has no room to hold the export. Free some disk space, or pass gzip: true. ' +
        `Cause: ${messageOf(error)}`,
    );
  }
}
