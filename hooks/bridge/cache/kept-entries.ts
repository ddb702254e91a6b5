// The entries that `gcTime` keeps live without a component. Each runs again with the commits that
// touch it, so their number is bounded.

import type { Query } from '@tanstack/react-query';

const MAX_KEPT = 50;
/** Of those that one hook has left behind, as a search does with each key press. */
const MAX_ALIKE = 10;
/** A timer that is set for longer fires at once. */
const MAX_DELAY_MS = 2 ** 31;

/** The least recently used is first. */
export const keptEntries = new Map<Query, { hook: object; end(): void }>();

/** Keeps an entry for `delayMs`, or until newer ones need its place, and then calls `onEnd`. */
export function keepEntry(query: Query, hook: object, delayMs: number, onEnd: () => void): void {
  const end = (): void => {
    clearTimeout(timer);
    keptEntries.delete(query);
    onEnd();
  };
  const timer = delayMs < MAX_DELAY_MS ? setTimeout(end, delayMs) : undefined;
  keptEntries.set(query, { hook, end });

  const all = [...keptEntries];
  let rivals = all.filter(([, kept]) => kept.hook === hook);
  if (rivals.length <= MAX_ALIKE) {
    if (all.length <= MAX_KEPT) return;
    // Many of one SQL text, such as one for each row of a list, make room among themselves.
    rivals = all.filter(([other]) => textOf(other) === textOf(query));
  }
  (rivals.length > MAX_ALIKE ? rivals : all)[0]![1].end();
}

/** A query's SQL. A callback's key differs from row to row, so its own text stands in. */
function textOf(query: Query): string {
  return String((query.options as { read?: unknown }).read ?? query.queryKey[3]);
}
