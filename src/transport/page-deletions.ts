// The deletions that this page has under way. Its own clients learn of each step at once, and so
// before any code that follows the call of deleteDatabase, or awaits it.

import type { Broadcast } from '../contract/protocol.js';

const underWay = new Map<string, Promise<unknown>>();
const listeners = new Set<{ name: string; hear(message: Broadcast): void }>();

export function hearDeletions(
  name: string,
  signal: AbortSignal,
  hear: (message: Broadcast) => void,
): void {
  const listener = { name, hear };
  listeners.add(listener);
  signal.addEventListener('abort', () => listeners.delete(listener));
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
  for (const listener of [...listeners]) if (listener.name === name) listener.hear(message);
}
