import {
  useMutation,
  type UseMutationOptions,
  type UseMutationResult,
} from '@tanstack/react-query';
import type { Database } from '../../src/client/database.js';
import { useProvided } from '../provider/context.js';

/** TanStack's options, without those that would run a write twice or hold it back offline. */
export type WriteHookOptions<Data, Failure, Variables, Context> = Omit<
  UseMutationOptions<Data, Failure, Variables, Context>,
  'mutationFn' | 'networkMode' | 'retry' | 'retryDelay'
>;

/** The base of the hooks that write. */
export function useWrite<Data, Failure, Variables, Context>(
  write: (db: Database, variables: Variables) => Promise<Data>,
  options?: WriteHookOptions<Data, Failure, Variables, Context>,
): UseMutationResult<Data, Failure, Variables, Context> {
  const { client, queryClient } = useProvided();
  return useMutation(
    {
      ...options,
      networkMode: 'always',
      retry: false,
      mutationFn: (variables) => write(client, variables),
    },
    queryClient,
  );
}
