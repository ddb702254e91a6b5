import type { UseQueryResult } from '@tanstack/react-query';
import { CONFLICTS } from '../src/client/history-queries.js';
import type { Conflict } from '../src/client/history-types.js';
import type { DatabaseError } from '../src/contract/errors.js';
import type { UseQueryOptions } from './bridge/live-options.js';
import { useHistoryQuery } from './bridge/use-history-query.js';

/** The rows that a merge has set aside or done away with, kept up to date. */
export function useConflicts<Selected = Conflict[]>(
  options?: UseQueryOptions<Conflict[], Selected>,
): UseQueryResult<Selected, DatabaseError> {
  return useHistoryQuery('useConflicts', CONFLICTS, options);
}
