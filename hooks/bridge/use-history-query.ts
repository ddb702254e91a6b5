import type { UseQueryResult } from '@tanstack/react-query';
import { explained } from '../../src/client/history-queries.js';
import type { DatabaseError } from '../../src/contract/errors.js';
import type { PlainStatement } from '../../src/statement/plain-statement.js';
import { warnOfUnknown } from '../../src/unknown-options.js';
import { useProvided } from '../provider/context.js';
import { keyPartsOf, queryKeyOf } from './cache/query-key.js';
import { IS_DEVELOPMENT } from './development.js';
import { liveQueryOptions } from './live-options.js';
import { QUERY_OPTIONS } from './option-names.js';
import { useObserver } from './use-observer.js';

/** `useQuery` for a statement of `history-queries.ts`. Without history, its error says so. */
export function useHistoryQuery<Data>(
  hook: string,
  statement: PlainStatement,
  options?: object,
): UseQueryResult<Data, DatabaseError> {
  if (IS_DEVELOPMENT) warnOfUnknown(hook, options, QUERY_OPTIONS);
  const { client } = useProvided();
  return useObserver(
    liveQueryOptions(
      queryKeyOf(client, 'history', keyPartsOf(statement)),
      ({ data, error }) =>
        client.live(statement, { rows: data, error: (failure) => error(explained(failure)) }),
      options,
    ),
  ) as UseQueryResult<Data, DatabaseError>;
}
