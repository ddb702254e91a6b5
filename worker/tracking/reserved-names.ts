import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import type { TableKey } from './region.js';

/**
 * Starts the name of all that we make in a database. It matches `LIKE 'sqlite_%'`, by which tools
 * leave out internal tables, without being one of the names that SQLite keeps for itself.
 */
export const RESERVED_PREFIX = 'sqlitelive_';

export const REQUEST_LOG = `${RESERVED_PREFIX}requests`;
export const REQUEST_LOG_KEY: TableKey = `main.${REQUEST_LOG}`;

export const MIGRATION_RECORD = `${RESERVED_PREFIX}migrations`;

/** The part of history that means nothing in another database. An export has these tables, empty. */
export const LOCAL_HISTORY: string[] = [
  HISTORY_TABLES.steps,
  HISTORY_TABLES.checkpoints,
  HISTORY_TABLES.versions,
  HISTORY_TABLES.sync,
  HISTORY_TABLES.pending,
  HISTORY_TABLES.refused,
  HISTORY_TABLES.inbox,
];
export const HISTORY_KEYS = Object.values(HISTORY_TABLES).map((name): TableKey => `main.${name}`);

/** What an export leaves out. */
export const OWN_TABLES = [REQUEST_LOG, MIGRATION_RECORD];
