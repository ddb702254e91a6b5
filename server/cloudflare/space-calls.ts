// What `durableObjectStore` asks of a `SyncSpace`, as JSON.

import type { Offer } from '../store.js';

/**
 * It names no host, and is never looked up. So a user's request that an application passes on to
 * the object does not have it, and cannot go around `authorize`.
 */
export const SPACE_URL = 'https://react-live-sqlite.invalid/';

/** Tells a `SyncSpace`'s answer from that of a subclass which has kept the request. */
export const ANSWER_HEADER = 'x-sync-space';

export type SpaceCall =
  { action: 'exchange'; offer: Offer } | { action: 'wait'; token: string; ms: number };
