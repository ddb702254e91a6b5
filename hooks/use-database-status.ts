import { useSyncExternalStore } from 'react';
import type { DatabaseStatus } from '../src/client/database.js';
import { OPENING } from '../src/client/status-store.js';
import { useProvided } from './provider/context.js';

/** The database's status, kept up to date. */
export function useDatabaseStatus(): DatabaseStatus {
  const { client } = useProvided();
  return useSyncExternalStore(client.onStatus, client.getStatus, () => OPENING);
}
