// Keeps entries of TanStack's cache live. An entry holds rows only while a live query feeds it,
// so no remount and no loader can get old ones.

import type { Query, QueryCache } from '@tanstack/react-query';
import type { LiveHandle, LiveListener } from '../../src/client/subscriptions.js';
import type { DatabaseError } from '../../src/errors.js';
import type { Row } from '../../src/values/value.js';

/** How long an entry that nothing has mounted yet waits for a component. */
const UNMOUNTED_MS = 5_000;

export interface LiveSource {
  start(listener: LiveListener): LiveHandle;
  /** The entry's data for a result. */
  shape(rows: Row[]): unknown;
}

class LiveEntry {
  readonly handle: LiveHandle;
  #latest: { data: unknown } | { error: DatabaseError } | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly cache: QueryCache,
    private readonly query: Query,
    source: LiveSource,
  ) {
    this.handle = source.start({
      rows: (rows) => this.#setData(source.shape(rows)),
      error: (error) => this.#setError(error),
    });
  }

  /**
   * What a fetch resolves with. It reads this in the task that brought it, and TanStack stores it
   * in that same task, so a fetch never overwrites a newer result.
   */
  read(): unknown {
    const latest = this.#latest ?? { data: this.query.state.data ?? null };
    if ('error' in latest) throw latest.error;
    return latest.data;
  }

  releaseIfUnmounted(delayMs: number): void {
    if (this.#isMounted || (this.#timer !== undefined && delayMs > 0)) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      if (this.#isMounted) return;
      entries.delete(this.query);
      this.handle.stop();
      // Removed, not reset: `keepPreviousData` still reads the old entry's state.
      if (this.cache.get(this.query.queryHash) === this.query) this.cache.remove(this.query);
    }, delayMs);
  }

  get #isMounted(): boolean {
    return this.query.getObserversCount() > 0 || (holds.get(this.query) ?? 0) > 0;
  }

  #setData(data: unknown): void {
    const latest = this.#latest;
    if (latest && 'data' in latest && latest.data === data) return;
    this.#latest = { data };
    this.query.setData(data);
  }

  /** The old rows go, since they are no longer what a read would give. */
  #setError(error: DatabaseError): void {
    this.#latest = { error };
    this.query.setState({
      data: undefined,
      error,
      errorUpdatedAt: Date.now(),
      status: 'error',
      fetchStatus: 'idle',
    });
  }
}

const entries = new WeakMap<Query, LiveEntry>();
const holds = new WeakMap<Query, number>();
const watchedCaches = new WeakSet<QueryCache>();

export function isLive(query: object): boolean {
  return entries.has(query as Query);
}

/** Keeps an entry live for a component that is hidden, and so has no observer, but has rows. */
export function holdEntry(query: Query): () => void {
  holds.set(query, (holds.get(query) ?? 0) + 1);
  return () => {
    holds.set(query, holds.get(query)! - 1);
    entries.get(query)?.releaseIfUnmounted(0);
  };
}

/** The `queryFn` of a live entry. The first fetch starts its live query, and later ones rerun it. */
export async function fetchLive(
  cache: QueryCache,
  hash: string,
  source: LiveSource,
): Promise<unknown> {
  watchCache(cache);
  const query = cache.get(hash) as Query;
  const known = entries.get(query);
  const entry = known ?? new LiveEntry(cache, query, source);
  entries.set(query, entry);
  await (known ? entry.handle.refresh() : entry.handle.started);
  entry.releaseIfUnmounted(UNMOUNTED_MS);
  return entry.read();
}

function watchCache(cache: QueryCache): void {
  if (watchedCaches.has(cache)) return;
  watchedCaches.add(cache);
  cache.subscribe(({ type, query }) => {
    // A task later, so that StrictMode, or one page replacing another, keeps the entry.
    if (type === 'observerRemoved' || type === 'removed') {
      entries.get(query as Query)?.releaseIfUnmounted(0);
    }
  });
}
