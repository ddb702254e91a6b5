import type { Query, QueryCache } from '@tanstack/react-query';
import type { LiveHandle } from '../../../src/client/subscriptions.js';
import type { ValueListener } from '../../../src/snapshot/live-callback.js';
import { markLive } from './share-structure.js';

/** Starts what feeds an entry. */
export type LiveSource = (listener: ValueListener, query: Query) => LiveHandle;

/**
 * The writes whose optimistic data a query shows. Live results wait until they have all ended. It is
 * kept by query, since the data may be set before the query has a live entry.
 */
export const awaitedWrites = new WeakMap<Query, Set<object>>();

/** Writes a live result into one entry of TanStack's cache. */
export class LiveEntry {
  readonly handle: LiveHandle;
  #latest: { data: unknown } | { error: Error } | undefined;

  constructor(
    readonly cache: QueryCache,
    readonly query: Query,
    source: LiveSource,
  ) {
    // From here on, `live-entries.ts` decides when it goes.
    query.gcTime = Infinity;
    // With each render, TanStack puts `initialData` back into a query without data, as ours is while
    // it fails. Done here, this also holds for TanStack's own hooks.
    const setOptions = query.setOptions.bind(query);
    query.setOptions = (options) =>
      setOptions(this.isStarting ? options : { ...options, initialData: undefined });
    this.handle = source(
      { data: (data) => this.#receive({ data }), error: (error) => this.#receive({ error }) },
      query,
    );
  }

  get isStarting(): boolean {
    return this.#latest === undefined;
  }

  /**
   * What a fetch resolves with. It reads this in the task that brought it, and TanStack stores it
   * in that same task, so a fetch never overwrites a newer result.
   */
  read(): unknown {
    const latest = this.#toShow ?? { data: this.query.state.data ?? null };
    if ('error' in latest) throw latest.error;
    return latest.data;
  }

  /** Puts the live result in the cache, unless it is there already. */
  show(): void {
    const latest = this.#toShow;
    const { state } = this.query;
    if (!latest) return;
    if ('data' in latest) {
      const isShown = Object.is(state.data, latest.data) && state.status === 'success';
      if (!isShown) this.query.setData(latest.data);
    } else if (state.error !== latest.error || state.data !== undefined) {
      // The old rows go, since they are no longer what a read would give.
      this.query.setState({
        data: undefined,
        error: latest.error,
        errorUpdatedAt: Date.now(),
        status: 'error',
        fetchStatus: 'idle',
        // A fetch that is over, such as that of a next page, is not what failed.
        fetchMeta: state.fetchStatus === 'idle' ? null : state.fetchMeta,
      });
    }
  }

  get #toShow(): { data: unknown } | { error: Error } | undefined {
    const isOptimistic = awaitedWrites.get(this.query)?.size && this.query.state.data !== undefined;
    return isOptimistic ? undefined : this.#latest;
  }

  #receive(latest: { data: unknown } | { error: Error }): void {
    if ('data' in latest) markLive(latest.data);
    this.#latest = latest;
    this.show();
  }
}
