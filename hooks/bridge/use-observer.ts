import {
  QueryClient,
  skipToken,
  useQueryErrorResetBoundary,
  type Query,
  type QueryObserverResult,
} from '@tanstack/react-query';
import { useCallback, useEffect, useId, useState, useSyncExternalStore } from 'react';
import { useProvided } from '../provider/context.js';
import { useLastingEffect } from './activity-effects.js';
import { holdEntry, restoreMountedEntries } from './cache/live-entries.js';
import { IS_DEVELOPMENT } from './development.js';
import { warnOfBadGcTime } from './diagnostics/gc-time.js';
import { noteNotice, warnOfRestlessKey } from './diagnostics/restless-keys.js';
import { logUnreadErrors } from './diagnostics/unread-errors.js';
import { LiveObserver } from './live-observer.js';
import type { EntryOptions } from './live-options.js';
import { subscribeToNothing } from './subscribe-to-nothing.js';
import { tellReact } from './tell-react.js';
import { useSameCommit } from './use-same-commit.js';

export interface ObserverVariant {
  Observer?: typeof LiveObserver;
  /** Suspends a render that has no data. On a server, no data will ever come. */
  suspend?(fetch: () => Promise<unknown>, isOnServer: boolean): never;
}

/**
 * TanStack's `useQuery`, but for when React hears of a change. TanStack tells it on a timer, and a
 * component that renders before then shows the new commit beside others that show the old. Here
 * every component is told in the task that brought the commit, and they all render once, together.
 */
export function useObserver(
  given: EntryOptions,
  { Observer = LiveObserver, suspend }: ObserverVariant = {},
): QueryObserverResult {
  const { client, queryClient, gcTime } = useProvided();
  const keepMs = given.keepMs ?? gcTime;
  if (IS_DEVELOPMENT) warnOfBadGcTime(keepMs);
  // Skipped hooks have no statement to tell them apart, and must not share their `initialData`.
  const id = useId();
  if (given.queryFn === skipToken) (given.queryKey as string[]).push(id);
  const boundary = useQueryErrorResetBoundary();
  const options = queryClient.defaultQueryOptions(given);
  // As in each of TanStack's own adapters: the first render already shows the fetch to come.
  options._optimisticResults = 'optimistic';
  // A failed entry is live, and recovers by itself. A fetch would make it pending, which can remount
  // the component that fetched, for ever. `suspense` prevents that for a new key or `enabled`.
  options.retryOnMount = boundary.isReset();
  options.suspense = true;
  useEffect(() => boundary.clearReset(), [boundary]);

  // Right after `clear`, this render would make an empty entry in place of the live one.
  restoreMountedEntries();
  const [observer] = useState(() => new Observer(queryClient, options));
  let result = observer.getOptimisticResult(options);
  useEffect(() => observer.setOptions(options), [observer, options]);

  // Activity takes away every other effect while it hides a component, and later shows it as it was.
  const query = queryClient.getQueryCache().get(options.queryHash) as Query;
  useLastingEffect(
    () => holdEntry(query, observer, client, keepMs),
    [query, observer, client, keepMs],
  );
  if (IS_DEVELOPMENT && typeof window !== 'undefined')
    warnOfRestlessKey(observer, query, !!suspend);
  useSameCommit(query);

  const subscribe = useCallback(
    (onChange: () => void) => {
      const unsubscribe = observer.subscribe(() => {
        if (IS_DEVELOPMENT) noteNotice(observer);
        void tellReact(onChange);
      });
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
  if (isLikeServer && result.isFetched) {
    const blank = { ...options, gcTime: Infinity };
    result = new Observer(new QueryClient(), blank).getOptimisticResult(blank);
  }

  if (result.isPending) {
    suspend?.(() => observer.fetchOptimistic(options).catch(boundary.clearReset), isLikeServer);
  }
  // After a boundary's reset too: a query that is tried again is pending, and a bad row is still bad.
  if (result.isError) {
    const { throwOnError } = options;
    if (typeof throwOnError === 'function' ? throwOnError(result.error, query) : throwOnError) {
      throw result.error;
    }
  }
  if (!options.notifyOnChangeProps) result = observer.trackResult(result);
  return IS_DEVELOPMENT
    ? logUnreadErrors(result, observer, client, queryClient.getQueryCache())
    : result;
}
