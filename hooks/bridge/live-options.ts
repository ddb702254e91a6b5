import {
  skipToken,
  type Query,
  type QueryObserverOptions,
  type SkipToken,
} from '@tanstack/react-query';
import type { DatabaseError } from '../../src/contract/errors.js';
import { fetchLive, liveEntryOf } from './cache/live-entries.js';
import type { LiveSource } from './cache/live-entry.js';
import { shareStructure } from './cache/share-structure.js';

/** TanStack's options, without those for fetching and freshness, which a live query settles. */
export type UseQueryOptions<Data, Selected = Data, Failure = DatabaseError> = Pick<
  QueryObserverOptions<Data, Failure, Selected>,
  | 'enabled'
  | 'select'
  | 'placeholderData'
  | 'initialData'
  | 'throwOnError'
  | 'notifyOnChangeProps'
  | 'refetchInterval'
  | 'refetchIntervalInBackground'
  | 'meta'
> & {
  /** How long it stays live after its last component unmounts, in ms. Default: the provider's, or 0. */
  gcTime?: number;
};

/** TanStack's options for an entry. A hook's `gcTime` is here as `keepMs`, since we act on it. */
export type EntryOptions = QueryObserverOptions & { keepMs?: number };

/**
 * With this among its options, `data` is typed as always there, as in TanStack Query. It is still
 * undefined from a failure until the next result, so check `isSuccess` or use `throwOnError`.
 */
export interface WithInitialData<Data> {
  initialData: Data | (() => Data);
}

/** How long an entry lasts that a render has made, and never started. */
const UNUSED_MS = 30_000;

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
  staleTime: (query) => (liveEntryOf(query) ? Infinity : 0),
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

/** The options of a cache entry that `source` keeps up to date. */
export function liveQueryOptions(
  queryKey: string[],
  source: LiveSource | SkipToken,
  options?: object,
): EntryOptions {
  return {
    ...UNSET,
    ...options,
    ...OVERRIDES,
    keepMs: (options as { gcTime?: number } | undefined)?.gcTime,
    // A timer would keep a server's process alive.
    gcTime: typeof window === 'undefined' ? Infinity : UNUSED_MS,
    queryKey,
    queryFn:
      source === skipToken
        ? source
        : ({ client }) => {
            const cache = client.getQueryCache();
            const query = cache.get(client.defaultQueryOptions({ queryKey }).queryHash) as Query;
            return fetchLive(cache, query, source);
          },
  };
}
