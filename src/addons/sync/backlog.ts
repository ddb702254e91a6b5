// What is left to sync is in the database, so every tab reads it there, with a live query.

import { explained, type Database } from '../../addon-api.js';
import type { DatabaseError } from '../../contract/errors.js';
import { HISTORY_TABLES } from '../../contract/history/tables.js';
import { hinderedError, refusedError } from './errors.js';

const { sync, pending, refused, inbox, rows } = HISTORY_TABLES;
const BACKLOG = `SELECT (SELECT count(*) FROM main.${pending}) AS due,
  (SELECT count(*) FROM main.${refused} AS r CROSS JOIN main.${rows} USING (tbl, key)
    WHERE r.reason NOT NULL AND seq NOT IN main.${pending}) AS refused,
  NOT EXISTS (SELECT 1 FROM main.${sync} WHERE cursor NOT NULL) AS isFresh,
  (SELECT synced_at FROM main.${sync}) AS syncedAt,
  (SELECT json_array(tbl, reason) FROM main.${refused} WHERE reason NOT NULL) AS refusal,
  (SELECT json_array(tbl, hindrance) FROM main.${inbox} WHERE hindrance NOT NULL) AS hindrance`;

interface Found {
  due: number;
  refused: number;
  isFresh: number;
  syncedAt: number | null;
  refusal: string | null;
  hindrance: string | null;
}

export interface Backlog {
  pending: number;
  /** The database is new to its server, as after an import or a reset. */
  isFresh: boolean;
  /** It is fresh, or rows wait to be sent. */
  hasWork: boolean;
  /** Of the last complete exchange that changed anything. */
  syncedAt: number | undefined;
  /** Why some row is stuck, or why this cannot be read. */
  error: DatabaseError | undefined;
}

export const NO_BACKLOG: Backlog = {
  pending: 0,
  isFresh: true,
  hasWork: true,
  syncedAt: undefined,
  error: undefined,
};

/** Returns a way to stop. */
export function watchBacklog(db: Database, listener: (backlog: Backlog) => void): () => void {
  let last = NO_BACKLOG;
  return db.watch<Found>(
    BACKLOG,
    ([found]) => listener((last = backlogOf(found!))),
    (error) => {
      // Rows that cannot be counted are still pending, unless they are gone.
      if (error.code === 'DATABASE_DELETED') last = NO_BACKLOG;
      listener({ ...last, error: explained(error) });
    },
  );
}

function backlogOf({ due, refused, isFresh, syncedAt, refusal, hindrance }: Found): Backlog {
  const [table, cause] = JSON.parse(refusal ?? hindrance ?? '[]');
  const errorOf = refusal ? refusedError : hinderedError;
  return {
    pending: due + refused,
    isFresh: isFresh === 1,
    hasWork: due > 0 || isFresh === 1,
    syncedAt: syncedAt ?? undefined,
    error: table === undefined ? undefined : errorOf(table, cause),
  };
}
