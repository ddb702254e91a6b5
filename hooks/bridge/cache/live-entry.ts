import type { Query, QueryCache } from '@tanstack/react-query';
import type { LiveHandle } from '../../../src/client/subscriptions.js';
import type { ValueListener } from '../../../src/snapshot/live-callback.js';
import { markLive } from './share-structure.js';

/** Starts what feeds an entry. */
export type LiveSource = (listener: ValueListener, query: Query) => LiveHandle;

/** Writes a live result into one entry of TanStack's cache. */
export class LiveEntry {
  readonly handle: LiveHandle;
  /** The writes whose optimistic data it shows. Live results wait until they have all ended. */
  readonly awaitedWrites = new Set<object>();
  #latest: { data: unknown } | { error: Error } | undefined;

  constructor(
    readonly cache: QueryCache,
    readonly query: Query,
    source: LiveSource,
  ) {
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
      if (state.data !== latest.data || state.status !== 'success') this.query.setData(latest.data);
    } else if (state.error !== latest.error || state.data !== undefined) {
      // The old rows go, since they are no longer what a read would give.
      this.query.setState({
        data: undefined,
        error: latest.error,
        errorUpdatedAt: Date.now(),
        status: 'error',
        fetchStatus: 'idle',
      });
    }
  }

  get #toShow(): { data: unknown } | { error: Error } | undefined {
    const isOptimistic = this.awaitedWrites.size > 0 && this.query.state.data !== undefined;
    return isOptimistic ? undefined : this.#latest;
  }

  #receive(latest: { data: unknown } | { error: Error }): void {
    if ('data' in latest) markLive(latest.data);
    this.#latest = latest;
    this.show();
  }
}
