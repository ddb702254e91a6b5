import type { TableKey } from './region.js';

/**
 * Starts the name of all that we make in a database. It matches `LIKE 'sqlite_%'`, by which tools
 * leave out internal tables, without being one of the names that SQLite keeps for itself.
 */
export const RESERVED_PREFIX = 'sqlitelive_';

export const REQUEST_LOG = `${RESERVED_PREFIX}requests`;
export const REQUEST_LOG_KEY: TableKey = `main.${REQUEST_LOG}`;

export const MIGRATION_RECORD = `${RESERVED_PREFIX}migrations`;

/** What an export leaves out. */
export const OWN_TABLES = [REQUEST_LOG, MIGRATION_RECORD];
