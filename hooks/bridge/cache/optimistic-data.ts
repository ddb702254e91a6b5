// Gives `setQueryData` its meaning while one of our mutations runs. What it sets before the write
// has ended is shown until then, whatever else commits. After that, only the live result counts.

import type { Query, QueryClient } from '@tanstack/react-query';
import { isMounted, liveEntryOf } from './live-entries.js';
import { awaitedWrites } from './live-entry.js';
import { KEY_PREFIX } from './query-key.js';

/** Tells our mutations from the application's. */
export const ourMutationFunctions = new WeakSet<object>();

class OptimisticData {
  /** Each write that has not ended, with the entries that were set meanwhile. */
  readonly #writes = new Map<object, Set<Query>>();
  /** A mutation outlasts its write: its callbacks may still put back an old snapshot. */
  readonly #mutations = new Set<object>();

  constructor(private readonly queryClient: QueryClient) {
    queryClient.getQueryCache().subscribe((event) => {
      const isSetByHand =
        event.type === 'updated' && event.action.type === 'success' && event.action.manual;
      if (isSetByHand && event.query.queryKey[0] === KEY_PREFIX) this.#wasSet(event.query as Query);
    });
    queryClient.getMutationCache().subscribe(({ type, mutation }) => {
      if (type !== 'updated') return;
      if (mutation.state.status !== 'pending') this.#mutations.delete(mutation);
      else if (ourMutationFunctions.has(mutation.options.mutationFn!))
        this.#mutations.add(mutation);
    });
  }

  begin(write: object): void {
    this.#writes.set(write, new Set());
  }

  /** It has committed, and the live results have it, or else it has failed. */
  end(write: object): void {
    const queries = this.#writes.get(write) ?? [];
    this.#writes.delete(write);
    for (const query of queries) {
      awaitedWrites.get(query)?.delete(write);
      this.#discard(query);
    }
  }

  #wasSet(query: Query): void {
    awaitedWrites.set(query, new Set(this.#writes.keys()));
    for (const queries of this.#writes.values()) queries.add(query);
    if (this.#writes.size === 0 && this.#mutations.size > 0) this.#discard(query);
  }

  #discard(query: Query): void {
    const entry = liveEntryOf(query);
    if (entry) entry.show();
    else if (isMounted(query)) query.reset();
    else this.queryClient.getQueryCache().remove(query);
  }
}

const all = new WeakMap<QueryClient, OptimisticData>();

export function optimisticDataOf(queryClient: QueryClient): OptimisticData {
  let data = all.get(queryClient);
  if (!data) all.set(queryClient, (data = new OptimisticData(queryClient)));
  return data;
}
