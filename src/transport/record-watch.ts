import type { Welcome } from '../contract/protocol.js';
import { findPool } from '../contract/stored/pool-directory.js';
import { findSiteDatabase, readRecord } from '../contract/stored/site-database.js';
import { storageIdOf } from '../contract/stored/storage-id.js';

/** The browser clears one storage after the other, so one look may come too early. */
const LOOK_AGAIN_MS = [20, 100, 500, 2_000];

export type KnownDatabase = Pick<Welcome, 'storage' | 'databaseId'>;

export interface RecordEvents {
  /** Its connection was closed from outside, as when the site's data is cleared. */
  doubted(): void;
  found(): void;
  gone(): void;
}

/**
 * Tells whether a database is still stored, now and until `signal` aborts. It needs no worker and no
 * leader. Without `known`, any database of that name will do. Resolves after the first look.
 */
export function watchRecord(
  name: string,
  known: KnownDatabase | undefined,
  signal: AbortSignal,
  events: RecordEvents,
): Promise<void> {
  let site: IDBDatabase | undefined;
  signal.addEventListener('abort', () => site?.close());

  const doubt = (): void => {
    site?.close();
    events.doubted();
    void look();
  };
  /** Undefined when it cannot be told. */
  const isStored = async (): Promise<boolean | undefined> => {
    const id = await storageIdOf(name);
    site?.close();
    site = await findSiteDatabase(id);
    if (signal.aborted) return void site?.close();
    if (site) site.onclose = site.onversionchange = doubt;
    const record = site && (await readRecord(site));
    if (record) return record.databaseId === (known?.databaseId ?? record.databaseId);
    // A database in OPFS outlives its record.
    return known?.storage === 'indexeddb' || (await findPool(id)) === false ? false : undefined;
  };
  const look = async (attempt = 0): Promise<void> => {
    const verdict = signal.aborted ? undefined : await isStored().catch(() => undefined);
    if (signal.aborted) return;
    if (verdict !== undefined) return verdict ? events.found() : events.gone();
    if (attempt < LOOK_AGAIN_MS.length)
      setTimeout(() => void look(attempt + 1), LOOK_AGAIN_MS[attempt]);
  };
  return look();
}
