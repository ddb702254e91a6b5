import type { UseMutationResult } from '@tanstack/react-query';
import { useCallback, useState } from 'react';
import type { Database, TransferOptions } from '../src/client/database.js';
import type { Progress } from '../src/protocol.js';
import { useWrite, type WriteHookOptions } from './bridge/use-write.js';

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

/** A mutation with progress that can be cancelled. Pass `transfer` on as the call's options. */
export function useTransfer<Data, Variables = void, Context = unknown>(
  work: (db: Database, variables: Variables, transfer: TransferOptions) => Promise<Data>,
  options?: UseTransferOptions<Data, Variables, Context>,
): UseTransferResult<Data, Variables, Context> {
  const [progress, setProgress] = useState<Progress>();
  const [runs] = useState(() => new Set<AbortController>());
  const cancel = useCallback(() => runs.forEach((run) => run.abort()), [runs]);

  const mutation = useWrite(async (db, variables: Variables) => {
    const run = new AbortController();
    const show = (next?: Progress): void => {
      if ([...runs].at(-1) === run) setProgress(next);
    };
    runs.add(run);
    try {
      return await work(db, variables, { signal: run.signal, onProgress: show });
    } finally {
      show(undefined);
      runs.delete(run);
    }
  }, options);
  return { ...mutation, progress, cancel };
}
