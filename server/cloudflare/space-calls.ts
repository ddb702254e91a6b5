// What `durableObjectStore` asks of a `SyncSpace`, as JSON.

import type { Offer } from '../store.js';

/**
 * It is never looked up. Users do not know an object's id, so a request of theirs that an application
 * passes on to the object does not have this URL, and cannot go around `authorize`.
 */
export function spaceUrl(id: unknown): string {
  return `https://react-live-sqlite.invalid/${(id as { toString(): string }).toString()}`;
}

/** Tells a `SyncSpace`'s answer from that of a subclass which has kept the request. */
export const ANSWER_HEADER = 'x-sync-space';

export type SpaceCall =
  { action: 'exchange'; offer: Offer } | { action: 'wait'; token: string; ms: number };
