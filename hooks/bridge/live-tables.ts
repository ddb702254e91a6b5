// Keeps the application's own queries current, by the tables in their `meta.liveTables`.

import type { Query, QueryClient } from '@tanstack/react-query';
import type { Client } from '../../src/client/client.js';
import { useLastingEffect } from './activity-effects.js';
import { IS_DEVELOPMENT } from './development.js';

export function useLiveTables(client: Client, queryClient: QueryClient): void {
  // Ahead of the children's effects, whose fetches would otherwise have to be made again.
  useLastingEffect(() => followTables(client, queryClient), [client, queryClient]);
}

function followTables(client: Client, queryClient: QueryClient): () => void {
  const cache = queryClient.getQueryCache();
  const observed = new Map<Query, [tables: string, stop: () => void]>();
  /** Those that need a whole fetch which has yet to begin. */
  const outdated = new Set<Query>();

  // A fetch that is under way is left to finish. To cancel it would starve the screen in a burst.
  const refresh = async (query: Query): Promise<void> => {
    outdated.add(query);
    // The cache's events also come during a render.
    await Promise.resolve();
    if (!outdated.has(query)) return;
    query.invalidate();
    if (query.state.fetchStatus !== 'idle') return;
    outdated.delete(query);
    if (query.isActive() && !query.isStatic()) query.fetch().catch(() => {});
  };

  const follow = (query: Query): void => {
    const [last, stop] = observed.get(query) ?? [];
    if (!stop && !query.meta?.liveTables) return;
    if (cache.get(query.queryHash) !== query) {
      observed.delete(query);
      outdated.delete(query);
      return stop?.();
    }
    const { dataUpdateCount, fetchStatus, fetchMeta, isInvalidated } = query.state;
    const isFetching = fetchStatus !== 'idle';
    const tables = tablesOf(query);
    if (last !== `${tables}`) {
      observed.set(query, [`${tables}`, client.observe(tables, () => refresh(query))]);
      stop?.();
      // What it has read so far, it read unobserved.
      if (dataUpdateCount || isFetching) outdated.add(query);
    }
    // One more page cancels a refetch, and would pass the older pages off as current.
    if (outdated.has(query) || (isFetching && fetchMeta && isInvalidated)) void refresh(query);
  };

  cache.getAll().forEach(follow);
  const unsubscribe = cache.subscribe(({ query }) => follow(query as Query));
  return () => {
    unsubscribe();
    observed.forEach(([, stop]) => stop());
  };
}

/** A query has the `meta` of whichever observer rendered last, so those of all observers count. */
function tablesOf(query: Query): string[] {
  const named = [...query.observers.map(({ options }) => options), query].flatMap(
    ({ meta }) => meta?.liveTables ?? [],
  );
  if (IS_DEVELOPMENT) warnOfNonNames(query, named);
  return [...new Set(named.map(String))];
}

const warned = /* @__PURE__ */ new WeakSet<Query>();

function warnOfNonNames(query: Query, named: unknown[]): void {
  if (warned.has(query) || named.every((table) => typeof table === 'string')) return;
  warned.add(query);
  console.warn(
    `meta.liveTables takes an array of table names, such as ['todos']. The query ${query.queryHash} has something else in it, which is not observed.`,
  );
}
