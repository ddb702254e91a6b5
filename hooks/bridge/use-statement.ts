import type { QueryObserverResult } from '@tanstack/react-query';
import { useProvided } from '../provider/context.js';
import { readHookArguments } from './hook-arguments.js';
import { liveQueryOptions, type Shape } from './query-options.js';
import { useObserver } from './use-observer.js';

/** The base of the hooks that show one statement's live result. */
export function useStatement(shape: Shape, args: unknown[]): QueryObserverResult {
  const { client, queryClient } = useProvided();
  const { statement, options } = readHookArguments(args);
  return useObserver(queryClient, liveQueryOptions(client, queryClient, shape, statement, options));
}
