// Sync on Durable Objects, and the database that it stands on. It imports nothing of the platform's,
// so it loads anywhere.

export type { Transaction } from '../../src/client/database.js';
export { DatabaseError } from '../../src/contract/errors.js';
export { sql } from '../../src/statement/sql.js';
export { openDurableDatabase } from './database/open-durable-database.js';
export type { DurableDatabase, DurableDatabaseOptions } from './database/types.js';
export { durableObjectStore } from './durable-object-store.js';
export type { DurableNamespace, DurableStorage } from './platform.js';
export { SyncSpace } from './sync-space.js';
