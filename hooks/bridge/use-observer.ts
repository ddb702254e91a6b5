import {
  QueryObserver,
  useQueryErrorResetBoundary,
  type Query,
  type QueryClient,
  type QueryObserverOptions,
  type QueryObserverResult,
} from '@tanstack/react-query';
import { useCallback, useEffect, useInsertionEffect, useState, useSyncExternalStore } from 'react';
import { holdEntry } from './live-entries.js';

/**
 * TanStack's `useQuery`, but for when React hears of a change. TanStack tells it on a timer, and a
 * component that renders before then shows the new commit beside others that show the old. Here
 * every component is told in the task that brought the commit, and they all render once, together.
 */
export function useObserver(
  queryClient: QueryClient,
  given: QueryObserverOptions,
): QueryObserverResult {
  const boundary = useQueryErrorResetBoundary();
  const options = queryClient.defaultQueryOptions(given);
  // As in each of TanStack's own adapters: the first render already shows the fetch to come.
  options._optimisticResults = 'optimistic';
  // Otherwise a component that is remounted to throw its error would fetch instead, for ever.
  if (options.throwOnError && !boundary.isReset()) options.retryOnMount = false;
  useEffect(() => boundary.clearReset(), [boundary]);

  const [observer] = useState(() => new QueryObserver(queryClient, options));
  const result = observer.getOptimisticResult(options);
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

  if (result.isError && !result.isFetching && !boundary.isReset()) {
    const { throwOnError } = options;
    if (typeof throwOnError === 'function' ? throwOnError(result.error, query) : throwOnError) {
      throw result.error;
    }
  }
  return options.notifyOnChangeProps ? result : observer.trackResult(result);
}
