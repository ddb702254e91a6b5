// Outside production, logs a query's error that no component looks at. It would be a blank screen.

import type { Query, QueryCache, QueryObserver, QueryObserverResult } from '@tanstack/react-query';
import type { Client } from '../../../src/client/client.js';

/** A component may look at `error` only in the render that the failure causes. */
const GRACE_MS = 50;
const TELLS_OF_FAILURE = /error|failure|^status$/i;

/** The observers of our hooks whose components have looked at no such field. */
const unaware = /* @__PURE__ */ new WeakMap<object, Client>();
const known = /* @__PURE__ */ new WeakSet<object>();
const logged = /* @__PURE__ */ new WeakMap<Query, string>();

/** Gives `result` back, and notes whether the component looks at its error. */
export function logUnreadErrors(
  result: QueryObserverResult,
  observer: QueryObserver,
  client: Client,
  cache: QueryCache,
): QueryObserverResult {
  if (!known.has(cache)) watch(cache);
  if (!known.has(observer)) unaware.set(observer, client);
  known.add(cache).add(observer);
  return new Proxy(result, {
    get(target, key) {
      if (TELLS_OF_FAILURE.test(String(key))) unaware.delete(observer);
      return Reflect.get(target, key);
    },
  });
}

/** The cache is asked, since a component that looks only at `data` does not render for an error. */
function watch(cache: QueryCache): void {
  const due = new Set<Query>();
  cache.subscribe(({ type, query }) => {
    if ((type !== 'observerResultsUpdated' && type !== 'observerAdded') || due.has(query)) return;
    due.add(query);
    void Promise.resolve().then(() => {
      due.delete(query);
      if (failedObservers(query).length > 0) setTimeout(() => logIfUnread(query), GRACE_MS);
    });
  });
}

function failedObservers(query: Query): QueryObserver[] {
  return query.observers.filter((observer) => observer.getCurrentResult().isError);
}

function logIfUnread(query: Query): void {
  const failed = failedObservers(query);
  const [first] = failed;
  if (!first || failed.some((one) => !unaware.has(one) || one.options.throwOnError)) return;
  const { error } = first.getCurrentResult();
  // A failed open is every query's error, and the client has logged it.
  if (error === unaware.get(first)!.getStatus().error || logged.get(query) === String(error))
    return;
  logged.set(query, String(error));
  console.error(
    `react-live-sqlite: A query failed, and nothing reads its error. Show the hook's error, or set throwOnError.`,
    query.queryKey[3] ?? '',
    error,
  );
}
