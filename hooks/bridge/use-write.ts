import {
  useMutation,
  type MutationFunction,
  type UseMutationOptions,
  type UseMutationResult,
} from '@tanstack/react-query';
import type { Client } from '../../src/client/client.js';
import { useProvided } from '../provider/context.js';
import { optimisticDataOf, ourMutationFunctions } from './cache/optimistic-data.js';

/** TanStack's options, without those that would run a write twice or hold it back offline. */
export type WriteHookOptions<Data, Failure, Variables, Context> = Omit<
  UseMutationOptions<Data, Failure, Variables, Context>,
  'mutationFn' | 'networkMode' | 'retry' | 'retryDelay'
>;

/** The base of the hooks that write. */
export function useWrite<Data, Failure, Variables, Context>(
  write: (client: Client, variables: Variables, run: object) => Promise<Data>,
  given?: WriteHookOptions<Data, Failure, Variables, Context>,
): UseMutationResult<Data, Failure, Variables, Context> {
  const { client, queryClient } = useProvided();
  const options = queryClient.defaultMutationOptions({ ...given });
  const optimistic = optimisticDataOf(queryClient);

  // TanStack gives each step of one run the same `run` object.
  const mutationFn: MutationFunction<Data, Variables> = async (variables, run) => {
    try {
      return await write(client, variables, run);
    } finally {
      optimistic.end(run);
    }
  };
  ourMutationFunctions.add(mutationFn);

  return useMutation<Data, Failure, Variables, Context>(
    {
      ...options,
      networkMode: 'always',
      retry: false,
      mutationFn,
      async onMutate(variables, run) {
        optimistic.begin(run);
        try {
          return (await options.onMutate?.(variables, run)) as Context;
        } catch (error) {
          optimistic.end(run);
          throw error;
        }
      },
    },
    queryClient,
  );
}
