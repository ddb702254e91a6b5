// The deletions that this page has under way. Its own clients learn of each step at once, and so
// before any code that follows the call of deleteDatabase, or awaits it.

import type { Broadcast } from '../contract/protocol.js';

const underWay = new Map<string, Promise<unknown>>();
/** Each with the name of its database. */
const listeners = new Map<(message: Broadcast) => void, string>();

export function hearDeletions(
  name: string,
  signal: AbortSignal,
  hear: (message: Broadcast) => void,
): void {
  listeners.set(hear, name);
  signal.addEventListener('abort', () => listeners.delete(hear));
}

/** Resolves once this page is no longer deleting the database, whatever the outcome. */
export async function afterDeletions(name: string): Promise<void> {
  while (underWay.has(name)) await underWay.get(name);
}

/** Runs `remove` after this page's earlier deletions, and has its clients let go meanwhile. */
export function runDeletion(name: string, remove: () => Promise<void>): Promise<void> {
  const deleting = Promise.resolve(underWay.get(name))
    .then(remove)
    .then(() => tell(name, { type: 'deleted' }));
  const settled: Promise<unknown> = deleting
    .catch(() => {})
    .then(() => underWay.get(name) === settled && underWay.delete(name));
  underWay.set(name, settled);
  tell(name, { type: 'delete' });
  return deleting;
}

function tell(name: string, message: Broadcast): void {
  for (const [hear, of] of [...listeners]) if (of === name) hear(message);
}
