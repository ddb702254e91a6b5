// Decides how long entries of TanStack's cache are live. An entry holds rows only while a live
// query feeds it, so no remount and no loader can get old ones.

import type { Query, QueryCache, QueryCacheNotifyEvent } from '@tanstack/react-query';
import type { Client } from '../../../src/client/client.js';
import { keepEntry, keptEntries } from './kept-entries.js';
import { LiveEntry, type LiveSource } from './live-entry.js';

/** How long an entry that nothing has mounted yet waits for a component. */
const UNMOUNTED_MS = 5_000;

const entries = new WeakMap<Query, LiveEntry>();
const holds = new WeakMap<Query, number>();
/** The longest that any of its hooks has had, as in TanStack Query. */
const gcTimes = new WeakMap<Query, number>();
const timers = new WeakMap<Query, ReturnType<typeof setTimeout>>();
const fetches = new WeakMap<Query, Promise<void>>();
/** Those that were just removed from their cache. */
const removed = new Set<LiveEntry>();
/** The releases that wait for the next task. They share it, and so one message to the worker. */
const due = new Map<Query, () => void>();
let startingEntries = 0;

export function liveEntryOf(query: object): LiveEntry | undefined {
  return entries.get(query as Query);
}

export function isMounted(query: Query): boolean {
  return query.getObserversCount() > 0 || !!holds.get(query);
}

/**
 * Keeps an entry live for a hook, also while it is hidden and so has no observer, and for `gcTime`
 * after that.
 */
export function holdEntry(query: Query, hook: object, client: Client, gcTime = 0): () => void {
  holds.set(query, (holds.get(query) ?? 0) + 1);
  if (gcTime > (gcTimes.get(query) ?? 0)) gcTimes.set(query, gcTime);
  keptEntries.get(query)?.end();
  return () => {
    holds.set(query, holds.get(query)! - 1);
    const entry = entries.get(query);
    const isCached = entry?.cache.get(query.queryHash) === query;
    if (isCached && !holds.get(query) && gcTimes.has(query) && !client.hasEnded) {
      // The rows of a client that has ended are no longer live.
      const stopListening = client.onStatus(() => client.hasEnded && entry.cache.remove(query));
      keepEntry(query, hook, gcTimes.get(query)!, () => {
        stopListening();
        releaseIfUnmounted(query, 0);
      });
    }
    releaseIfUnmounted(query, 0);
  };
}

/** The `queryFn` of a live entry. The first fetch starts its live query, and later ones rerun it. */
export async function fetchLive(
  cache: QueryCache,
  query: Query,
  source: LiveSource,
): Promise<unknown> {
  // Its listeners are a set, so each cache has this one once.
  cache.subscribe(onCacheEvent);
  let entry = entries.get(query);
  if (entry) {
    await trackFetch(query, entry.handle.refresh());
  } else {
    entries.set(query, (entry = new LiveEntry(cache, query, source)));
    startingEntries++;
    await trackFetch(query, entry.handle.started);
    startingEntries--;
  }
  releaseIfUnmounted(query, UNMOUNTED_MS);
  return entry.read();
}

async function trackFetch(query: Query, fetch: Promise<void>): Promise<void> {
  fetches.set(query, fetch);
  await fetch;
  if (fetches.get(query) === fetch) fetches.delete(query);
}

function onCacheEvent(event: QueryCacheNotifyEvent): void {
  const query = event.query as Query;
  const entry = entries.get(query);
  if (!entry) return;
  // A task later, so that StrictMode, or one page replacing another, keeps the entry.
  if (event.type === 'observerRemoved' || event.type === 'removed') releaseIfUnmounted(query, 0);
  // Not at once: `clear` goes on for as long as there are entries.
  if (event.type === 'removed') {
    keptEntries.get(query)?.end();
    removed.add(entry);
    void Promise.resolve().then(restoreMountedEntries);
  }
  // A reset, or a fetch that is cancelled, goes back to older data.
  const isSetBack = event.type === 'updated' && event.action.type === 'setState';
  if (isSetBack && query.state.data !== undefined) entry.show();
}

/** Removing what a component shows would only have it suspend, or flicker, to the same rows. */
export function restoreMountedEntries(): void {
  for (const entry of removed) {
    const { cache, query } = entry;
    removed.delete(entry);
    if (!isMounted(query) || cache.get(query.queryHash)) continue;
    cache.add(query);
    // The removal has cancelled its fetch without a word.
    if (!entry.isStarting && query.state.fetchStatus !== 'idle')
      query.setState({ fetchStatus: 'idle' });
  }
}

function releaseIfUnmounted(query: Query, delayMs: number): void {
  const entry = entries.get(query);
  if (!entry || isMounted(query) || (timers.has(query) && delayMs > 0)) return;
  clearTimeout(timers.get(query));
  const release = (): void => {
    timers.delete(query);
    due.delete(query);
    if (isMounted(query) || keptEntries.has(query)) return;
    // Removing the entry would cancel its fetch, which a loader may be waiting for.
    const fetch = fetches.get(query);
    if (fetch) return void fetch.then(() => releaseIfUnmounted(query, delayMs));
    // A render that suspends on one query after another must find the first one still there.
    if (delayMs > 0 && startingEntries > 0) return releaseIfUnmounted(query, delayMs);
    entries.delete(query);
    entry.handle.stop();
    // Removed, not reset: `keepPreviousData` still reads the old entry's state.
    if (entry.cache.get(query.queryHash) === query) entry.cache.remove(query);
  };
  if (!delayMs) due.set(query, release);
  timers.set(query, setTimeout(delayMs ? release : () => due.forEach((run) => run()), delayMs));
}
