import type { UseMutationResult } from '@tanstack/react-query';
import type { Transaction, TransactionOptions } from '../src/client/database.js';
import { runTransaction } from '../src/client/run-transaction.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { MUTATION_OPTIONS } from './bridge/option-names.js';
import { useWrite, type WriteHookOptions } from './bridge/use-write.js';

export type UseTransactionOptions<Data, Variables, Context = unknown> = WriteHookOptions<
  Data,
  Error,
  Variables,
  Context
> &
  Pick<TransactionOptions, 'timeoutMs' | 'undo'>;

/** A mutation that is one transaction. If `work` throws, nothing is written. */
export function useTransaction<Data, Variables = void, Context = unknown>(
  work: (tx: Transaction, variables: Variables) => Data | Promise<Data>,
  { timeoutMs, ...options }: UseTransactionOptions<Data, Variables, Context> = {},
): UseMutationResult<Data, Error, Variables, Context> {
  if (IS_DEVELOPMENT)
    warnOfUnknown('useTransaction', options, [...MUTATION_OPTIONS, 'timeoutMs', 'undo']);
  return useWrite(
    (client, variables, { undo }) =>
      runTransaction(client, (tx) => work(tx, variables), { timeoutMs, undo }),
    options,
  );
}
