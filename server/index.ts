// The back end of sync. `handler.ts` checks a request, `exchange.ts` merges and pages, and a store keeps
// the rows. It uses only what browsers, Node and Workers all have.

export type { Grant } from './grant.js';
export { createSyncHandler, type SyncHandlerOptions } from './handler.js';
export { postgresStore } from './postgres/postgres-store.js';
export type { SyncStore } from './store.js';
