import type { UseQueryResult } from '@tanstack/react-query';
import { CHECKPOINTS } from '../src/client/history-queries.js';
import type { DatabaseError } from '../src/contract/errors.js';
import type { Checkpoint } from '../src/contract/history/requests.js';
import type { UseQueryOptions } from './bridge/live-options.js';
import { useHistoryQuery } from './bridge/use-history-query.js';

/** The checkpoints, the oldest first, kept up to date. */
export function useCheckpoints<Selected = Checkpoint[]>(
  options?: UseQueryOptions<Checkpoint[], Selected>,
): UseQueryResult<Selected, DatabaseError> {
  return useHistoryQuery('useCheckpoints', CHECKPOINTS, options);
}
