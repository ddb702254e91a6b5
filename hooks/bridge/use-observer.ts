import {
  QueryClient,
  useQueryErrorResetBoundary,
  type Query,
  type QueryObserverOptions,
  type QueryObserverResult,
} from '@tanstack/react-query';
import { useCallback, useEffect, useInsertionEffect, useState, useSyncExternalStore } from 'react';
import { useProvided } from '../provider/context.js';
import { holdEntry } from './cache/live-entries.js';
import { LiveObserver } from './live-observer.js';

export interface ObserverVariant {
  Observer?: typeof LiveObserver;
  /** Suspends a render that has no data. On a server, no data will ever come. */
  suspend?(fetch: () => Promise<unknown>, isOnServer: boolean): never;
}

const subscribeToNothing = (): (() => void) => () => {};

/**
 * TanStack's `useQuery`, but for when React hears of a change. TanStack tells it on a timer, and a
 * component that renders before then shows the new commit beside others that show the old. Here
 * every component is told in the task that brought the commit, and they all render once, together.
 */
export function useObserver(
  given: QueryObserverOptions,
  { Observer = LiveObserver, suspend }: ObserverVariant = {},
): QueryObserverResult {
  const { queryClient } = useProvided();
  const boundary = useQueryErrorResetBoundary();
  const options = queryClient.defaultQueryOptions(given);
  // As in each of TanStack's own adapters: the first render already shows the fetch to come.
  options._optimisticResults = 'optimistic';
  // Otherwise a component that is remounted to throw its error would fetch instead, for ever.
  if (options.throwOnError && !boundary.isReset()) options.retryOnMount = false;
  useEffect(() => boundary.clearReset(), [boundary]);

  const [observer] = useState(() => new Observer(queryClient, options));
  let result = observer.getOptimisticResult(options);
  useEffect(() => observer.setOptions(options), [observer, options]);

  // Activity takes away every other effect while it hides a component, and later shows it as it was.
  const query = queryClient.getQueryCache().get(options.queryHash) as Query;
  useInsertionEffect(() => holdEntry(query), [query]);

  const subscribe = useCallback(
    (onChange: () => void) => {
      // A microtask, since the cache can also change while another component renders.
      const unsubscribe = observer.subscribe(() => void Promise.resolve().then(onChange));
      observer.updateResult();
      return unsubscribe;
    },
    [observer],
  );
  const getResult = (): QueryObserverResult => observer.getCurrentResult();
  useSyncExternalStore(subscribe, getResult, getResult);

  // What hydrates late must still match the server's HTML, though the rows are here by now.
  const isLikeServer = useSyncExternalStore(
    subscribeToNothing,
    () => false,
    () => true,
  );
  if (isLikeServer && query.isFetched()) {
    const blank = { ...options, gcTime: Infinity };
    result = new Observer(new QueryClient(), blank).getOptimisticResult(blank);
  }

  if (result.isPending) {
    suspend?.(() => observer.fetchOptimistic(options).catch(boundary.clearReset), isLikeServer);
  }
  if (result.isError && !result.isFetching && !boundary.isReset()) {
    const { throwOnError } = options;
    if (typeof throwOnError === 'function' ? throwOnError(result.error, query) : throwOnError) {
      throw result.error;
    }
  }
  return options.notifyOnChangeProps ? result : observer.trackResult(result);
}
