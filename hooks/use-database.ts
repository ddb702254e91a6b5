import type { Database } from '../src/client/database.js';
import { databaseOf } from '../src/client/open-database.js';
import { useProvided } from './provider/context.js';

/** The nearest provider's database. */
export function useDatabase(): Database {
  return databaseOf(useProvided().client);
}
