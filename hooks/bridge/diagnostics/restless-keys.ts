// Outside production, warns of a hook whose key changes with every render, as with `[Date.now()]`.
// Each result causes a render, which asks for another query. Typing changes the key as often, but
// the render that a result causes still has the key of that result.

import type { Query, QueryObserver } from '@tanstack/react-query';

/** A key press can fall into the same render as a result, but not this many times in a row. */
const MAX_MISSES = 10;

interface Streak {
  /** The query whose result has asked for a render. */
  answered?: Query;
  misses: number;
}

const streaks = /* @__PURE__ */ new WeakMap<object, Streak>();
/** By SQL text, since a component that suspends before it mounts keeps no state. */
const suspendedStreaks = /* @__PURE__ */ new Map<unknown, Streak>();
const warned = /* @__PURE__ */ new Set<unknown>();

const isAnswered = (query: Query): boolean => query.state.status !== 'pending' && query.isFetched();

/** The observer is about to have React render its component. */
export function noteNotice(observer: QueryObserver): void {
  const [streak, query] = [streaks.get(observer), observer.getCurrentQuery()];
  if (streak && isAnswered(query)) streak.answered = query;
}

/** A render asks for `query`. */
export function warnOfRestlessKey(observer: QueryObserver, query: Query, suspends: boolean): void {
  const text = query.queryKey[3];
  if (isAnswered(query)) {
    streaks.set(observer, { misses: 0 });
    suspendedStreaks.delete(text);
    return;
  }
  const streak = (suspends ? suspendedStreaks.get(text) : streaks.get(observer)) ?? { misses: 0 };
  if (streak.answered && isAnswered(streak.answered)) streak.misses++;
  streak.answered = suspends ? query : undefined;
  if (suspends) suspendedStreaks.set(text, streak);
  else streaks.set(observer, streak);

  if (streak.misses !== MAX_MISSES || warned.has(text) || warned.has(streak)) return;
  warned.add(text).add(streak);
  console.warn(
    'react-live-sqlite: A query changes with every render, so it starts again for ever and never ' +
      `gets data: ${text}\nA parameter or key such as Date.now() or Math.random() does that. ` +
      'Keep the value in state: const [now] = useState(Date.now).',
  );
}
