// Keeps the recorded tables of a database in step with a server. The worker makes each request and reads
// each reply; this folder decides when, and in which tab, and carries them over the network.

export { startSync } from './start-sync.js';
export type { Sync, SyncOptions, SyncStatus } from './types.js';
