import type { Database, DatabaseError } from 'react-live-sqlite/core';
import { startSync, type SyncOptions } from 'react-live-sqlite/sync';

/** Stands between a device and its server. Each call of `send` delivers the request once. */
export type Network = (send: () => Promise<Response>, body: string) => Promise<Response>;

/**
 * Syncs until all is exchanged or something fails, and stops, so that a test alone decides when
 * messages travel. No request waits for news.
 */
export async function syncOnce(
  db: Database,
  options: Omit<SyncOptions, 'fetch'>,
  network: Network = (send) => send(),
) {
  let last: Promise<Response> | undefined;
  const sync = startSync(db, {
    ...options,
    fetch(url, { method, headers, body }) {
      if (JSON.parse(body as string).holds) return new Promise(() => {});
      return (last = network(() => fetch(url, { method, headers, body }), body as string));
    },
  });
  const error = await sync.now().catch((thrown: DatabaseError) => thrown);
  const { pending } = sync.getStatus();
  await sync.stop();
  // Writes that kept coming may have started one more.
  await last?.catch(() => {});
  return { error: error ?? undefined, pending };
}
