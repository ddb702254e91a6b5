import type { Query } from '@tanstack/react-query';
import { useReducer, useSyncExternalStore } from 'react';
import { useRevealEffect } from './activity-effects.js';
import { subscribeToNothing } from './subscribe-to-nothing.js';

/**
 * Renders again, before the browser paints, if `query` has changed while the component's observer
 * was not listening. Otherwise it would show an older commit than the components around it.
 */
export function useSameCommit(query: Query): void {
  const getOutcome = (): unknown => query.state.error ?? query.state.data;
  // React checks this at the end of a render that yields, such as a transition's.
  const rendered = useSyncExternalStore(subscribeToNothing, getOutcome, getOutcome);
  // Activity shows a memoised component again without rendering it.
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  useRevealEffect(() => {
    if (!Object.is(rendered, getOutcome())) renderAgain();
  });
}
