import { tagged } from '../sql/own-sql.js';
import { useWatch } from '../watching/use-watch.js';

const OWN_TABLE = tagged("SELECT 1 FROM sqlite_schema WHERE name = 'sqlitelive_checkpoints'");

/** It goes by the database and not by this client's options, since any tab can turn history on. */
export function useHasHistory(): boolean {
  return Boolean(useWatch(OWN_TABLE)?.rows?.length);
}
