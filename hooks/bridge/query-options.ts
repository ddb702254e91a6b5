import type { QueryClient, QueryObserverOptions } from '@tanstack/react-query';
import type { Client } from '../../src/client/client.js';
import type { DatabaseError } from '../../src/errors.js';
import type { Statement } from '../../src/statement/statement.js';
import type { Row } from '../../src/values/value.js';
import { fetchLive, isLive } from './live-entries.js';
import { queryKeyOf } from './query-key.js';
import { liveResults, shareStructure } from './share-structure.js';

/** TanStack's options, without those for fetching and freshness, which a live query settles. */
export type UseQueryOptions<Data, Selected = Data> = Pick<
  QueryObserverOptions<Data, DatabaseError, Selected>,
  | 'enabled'
  | 'select'
  | 'placeholderData'
  | 'initialData'
  | 'throwOnError'
  | 'notifyOnChangeProps'
  | 'refetchInterval'
  | 'refetchIntervalInBackground'
  | 'meta'
>;

export type Shape = 'rows' | 'row';

const SHAPES: Record<Shape, (rows: Row[]) => unknown> = {
  rows: (rows) => rows,
  row: (rows) => rows[0] ?? null,
};

/** Set on each of our queries, so that the application's defaults neither apply nor change. */
const OVERRIDES = {
  networkMode: 'always',
  retry: false,
  retryOnMount: true,
  refetchOnMount: true,
  refetchOnWindowFocus: false,
  refetchOnReconnect: false,
  persister: undefined,
  // Data that came some other way, such as `initialData`, must still start the live query.
  staleTime: (query) => (isLive(query) ? Infinity : 0),
  structuralSharing: shareStructure,
} satisfies Partial<QueryObserverOptions>;

/** What the application's defaults must not fill in when a hook leaves it out. */
const UNSET = {
  select: undefined,
  initialData: undefined,
  placeholderData: undefined,
  refetchInterval: undefined,
  enabled: undefined,
};

export function liveQueryOptions(
  client: Client,
  queryClient: QueryClient,
  shape: Shape,
  statement: Statement,
  options?: object,
): QueryObserverOptions {
  const queryKey = queryKeyOf(client, shape, statement);
  const queryHash = JSON.stringify(queryKey);
  return {
    ...UNSET,
    ...options,
    ...OVERRIDES,
    queryKey,
    queryHash,
    queryKeyHashFn: JSON.stringify,
    queryFn: () =>
      fetchLive(queryClient.getQueryCache(), queryHash, {
        start: (listener) => client.live(statement, listener),
        shape(rows) {
          const data = SHAPES[shape](rows);
          if (data) liveResults.add(data);
          return data;
        },
      }),
  };
}
