import type { UseMutationResult } from '@tanstack/react-query';
import { useCallback, useState } from 'react';
import type { Database, TransferOptions } from '../src/client/database.js';
import type { Progress } from '../src/contract/protocol.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { MUTATION_OPTIONS } from './bridge/option-names.js';
import { logIfUnread } from './bridge/unread-write-errors.js';
import { useWrite, type WriteHookOptions } from './bridge/use-write.js';
import { useDatabase } from './use-database.js';

export type UseTransferOptions<Data, Variables, Context = unknown> = WriteHookOptions<
  Data,
  Error,
  Variables,
  Context
>;

export type UseTransferResult<Data, Variables, Context = unknown> = UseMutationResult<
  Data,
  Error,
  Variables,
  Context
> & {
  /** Of the latest run, for as long as it goes on. */
  progress: Progress | undefined;
  /** Stops what is under way, which then fails with `ABORTED`. */
  cancel(): void;
};

type Work<Data, Variables> = (
  db: Database,
  variables: Variables,
  transfer: TransferOptions,
) => Promise<Data>;

/** A mutation with progress that can be cancelled. Pass `transfer` on as the call's options. */
export function useTransfer<Data, Variables = void, Context = unknown>(
  work: (db: Database, variables: Variables, transfer: TransferOptions) => Promise<Data>,
  options?: UseTransferOptions<Data, Variables, Context>,
): UseTransferResult<Data, Variables, Context> {
  if (IS_DEVELOPMENT) warnOfUnknown('useTransfer', options, MUTATION_OPTIONS);
  return useTransferOf(work, options);
}

/** The base of the hooks that transfer, each of which knows its own options. */
export function useTransferOf<Data, Variables, Context>(
  work: Work<Data, Variables>,
  options?: UseTransferOptions<Data, Variables, Context>,
): UseTransferResult<Data, Variables, Context> {
  const db = useDatabase();
  const [progress, setProgress] = useState<Progress>();
  // From `mutate` until TanStack calls `onMutate`, which waits for that of the `MutationCache`.
  const [starting] = useState(() => new Set<AbortController>());
  // From then on, by TanStack's object for each run.
  const [runs] = useState(() => new Map<object, AbortController>());
  const cancel = useCallback(
    () => [...starting, ...runs.values()].forEach((control) => control.abort()),
    [starting, runs],
  );

  const mutation = useWrite<Data, Error, Variables, Context>(
    async (_client, variables, _options, run) => {
      const show = (next?: Progress): void => {
        if ([...runs.keys()].at(-1) === run) setProgress(next);
      };
      try {
        return await work(db, variables, { signal: runs.get(run)?.signal, onProgress: show });
      } finally {
        show(undefined);
        runs.delete(run);
      }
    },
    {
      ...options,
      onMutate(variables, run) {
        const [control = new AbortController()] = starting;
        starting.delete(control);
        runs.set(run, control);
        return options?.onMutate?.(variables, run) as Context;
      },
    },
  );

  const { mutateAsync: start, reset } = mutation;
  const mutateAsync = useCallback<typeof start>(
    (...args) => {
      const control = new AbortController();
      starting.add(control);
      return start(...args).finally(() => starting.delete(control));
    },
    [start, starting],
  );
  const mutate = useCallback<typeof mutation.mutate>(
    (...args) =>
      void mutateAsync(...args).catch((error: unknown) => {
        if (IS_DEVELOPMENT) logIfUnread(reset, error, args[1]);
      }),
    [mutateAsync, reset],
  );
  // A spread would count as reading the error.
  return Object.assign(mutation, { mutate, mutateAsync, progress, cancel });
}
