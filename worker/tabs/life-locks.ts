import { lifeLock } from '../../src/contract/protocol.js';

/** Takes a Web Lock that only this worker's end releases. */
export function holdForLife(name: string, waitMs?: number): Promise<void> {
  const signal = waitMs === undefined ? undefined : AbortSignal.timeout(waitMs);
  return new Promise((granted, failed) => {
    navigator.locks.request(name, { signal }, () => new Promise(() => granted())).catch(failed);
  });
}

/** Resolves when a client has closed, or its tab has. */
export async function whenGone(client: string): Promise<void> {
  await navigator.locks.request(lifeLock(client), { mode: 'shared' }, () => {});
}
