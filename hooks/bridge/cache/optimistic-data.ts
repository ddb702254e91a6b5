// Gives `setQueryData` its meaning while one of our mutations runs. What it sets before the write
// has ended is shown until then, whatever else commits. After that, only the live result counts.

import type { Query, QueryClient } from '@tanstack/react-query';
import { isMounted, liveEntryOf } from './live-entries.js';
import { awaitedWrites } from './live-entry.js';
import { KEY_PREFIX } from './query-key.js';

/** Tells our mutations from the application's. */
export const ourMutationFunctions = new WeakSet<object>();

interface OptimisticData {
  begin(write: object): void;
  /** It has committed, and the live results have it, or else it has failed. */
  end(write: object): void;
}

const all = new WeakMap<QueryClient, OptimisticData>();

export function optimisticDataOf(queryClient: QueryClient): OptimisticData {
  if (!all.has(queryClient)) all.set(queryClient, watchSetData(queryClient));
  return all.get(queryClient)!;
}

function watchSetData(queryClient: QueryClient): OptimisticData {
  const cache = queryClient.getQueryCache();
  /** Each write that has not ended, with the entries that were set meanwhile. */
  const writes = new Map<object, Set<Query>>();
  /** A mutation outlasts its write: its callbacks may still put back an old snapshot. */
  const mutations = new Set<object>();

  const discard = (query: Query): void => {
    const entry = liveEntryOf(query);
    if (entry) entry.show();
    else if (isMounted(query)) query.reset();
    else cache.remove(query);
  };

  cache.subscribe((event) => {
    const query = event.query as Query;
    const isSetByHand =
      event.type === 'updated' && event.action.type === 'success' && event.action.manual;
    if (!isSetByHand || query.queryKey[0] !== KEY_PREFIX) return;
    awaitedWrites.set(query, new Set(writes.keys()));
    for (const queries of writes.values()) queries.add(query);
    if (writes.size === 0 && mutations.size > 0) discard(query);
  });
  queryClient.getMutationCache().subscribe(({ type, mutation }) => {
    if (type !== 'updated') return;
    if (mutation.state.status !== 'pending') mutations.delete(mutation);
    else if (ourMutationFunctions.has(mutation.options.mutationFn!)) mutations.add(mutation);
  });

  return {
    begin: (write) => writes.set(write, new Set()),
    end(write) {
      const queries = writes.get(write) ?? [];
      writes.delete(write);
      for (const query of queries) {
        awaitedWrites.get(query)?.delete(write);
        discard(query);
      }
    },
  };
}
