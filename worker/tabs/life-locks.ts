import { lifeLock } from '../../src/contract/protocol.js';

/** Resolves when a client has closed, or its tab has. */
export async function whenGone(client: string): Promise<void> {
  await navigator.locks.request(lifeLock(client), { mode: 'shared' }, () => {});
}
