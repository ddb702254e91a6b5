import type { SyncAction } from '../contract/sync/requests.js';
import { clientOf } from './client.js';
import type { Database } from './database.js';

/** What sync needs of a database, beside its public methods. */
export interface SyncAccess {
  name: string;
  isReadOnly: boolean;
  call<T>(action: SyncAction): Promise<T>;
  /** Resolves once the earlier calls are done, and live queries have what has been committed by then. */
  catchUp(): Promise<void>;
}

export function syncAccessOf(db: Database): SyncAccess {
  const { life } = clientOf(db);
  return {
    name: life.settings.name,
    isReadOnly: life.settings.readOnly,
    call: async <T>(action: SyncAction) => (await life.call({ type: 'sync', ...action })) as T,
    catchUp: () => life.call({ type: 'finish' }),
  };
}
