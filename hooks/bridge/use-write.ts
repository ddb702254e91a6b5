import type {
  MutationFunctionContext,
  UseMutationOptions,
  UseMutationResult,
} from '@tanstack/react-query';
import { useEffect, useInsertionEffect, useState, useSyncExternalStore } from 'react';
import type { Client } from '../../src/client/client.js';
import type { WriteOptions } from '../../src/client/database.js';
import { useProvided, type Provided } from '../provider/context.js';
import { optimisticDataOf, ourMutationFunctions } from './cache/optimistic-data.js';
import { IS_DEVELOPMENT } from './development.js';
import { watchForReaders } from './unread-write-errors.js';
import { WriteObserver } from './write-observer.js';

/** TanStack's options, without those that would run a write twice or hold it back offline. */
export type WriteHookOptions<Data, Failure, Variables, Context> = Omit<
  UseMutationOptions<Data, Failure, Variables, Context>,
  'mutationFn' | 'networkMode' | 'retry' | 'retryDelay'
>;

export type WithUndo = Pick<WriteOptions, 'undo'>;

type Write<Data, Variables> = (
  client: Client,
  variables: Variables,
  options: WithUndo,
  run: object,
) => Promise<Data>;

/** Our `mutationFn`. A draft's save calls it with the name of its undo step. */
export type WriteFunction = (
  variables: unknown,
  run: MutationFunctionContext,
  step?: string,
) => Promise<unknown>;

/** The base of the hooks that write. A call runs the `write` of the render last committed before it. */
export function useWrite<Data, Failure, Variables, Context>(
  write: Write<Data, Variables>,
  given?: WriteHookOptions<Data, Failure, Variables, Context>,
): UseMutationResult<Data, Failure, Variables, Context> {
  const provided = useProvided();
  const options = mutationOptions(provided, write as Write<unknown, unknown>, given);
  const [observer] = useState(() => new WriteObserver(provided.queryClient, options));
  const { inner, subscribe, mutate, mutateAsync } = observer;
  const getResult = (): ReturnType<typeof inner.getCurrentResult> => inner.getCurrentResult();
  const result = useSyncExternalStore(subscribe, getResult, getResult);
  const mutation = { ...result, mutate, mutateAsync };
  // Before the layout effects, since a child's may call `mutate`.
  useInsertionEffect(() => observer.commit(options, mutation));
  useEffect(() => observer.publish());

  const { throwOnError } = options;
  const { error } = result;
  if (error && (typeof throwOnError === 'function' ? throwOnError(error) : throwOnError))
    throw error;
  if (IS_DEVELOPMENT) watchForReaders(mutation, options, provided.queryClient);
  return mutation as UseMutationResult<Data, Failure, Variables, Context>;
}

function mutationOptions(
  { client, queryClient }: Provided,
  write: Write<unknown, unknown>,
  given?: object,
): UseMutationOptions<unknown, unknown, unknown> {
  const options = queryClient.defaultMutationOptions<UseMutationOptions<unknown, unknown, unknown>>(
    { ...given },
  );
  const optimistic = optimisticDataOf(queryClient);

  // TanStack gives each step of one run the same `run` object.
  const mutationFn: WriteFunction = async (variables, run, step) => {
    const { undo = step } = options as WithUndo;
    try {
      return await write(client, variables, { undo }, run);
    } finally {
      optimistic.end(run);
    }
  };
  ourMutationFunctions.add(mutationFn);

  return {
    ...options,
    networkMode: 'always',
    retry: false,
    mutationFn,
    async onMutate(variables, run) {
      optimistic.begin(run);
      try {
        return await options.onMutate?.(variables, run);
      } catch (error) {
        optimistic.end(run);
        throw error;
      }
    },
  };
}
