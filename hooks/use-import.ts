import type { ImportOptions, TransferOptions } from '../src/client/database.js';
import type { ImportSource } from '../src/transfer/source.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { MUTATION_OPTIONS } from './bridge/option-names.js';
import { useTransferOf, type UseTransferOptions, type UseTransferResult } from './use-transfer.js';

type Options<Context> = Omit<ImportOptions, keyof TransferOptions> &
  UseTransferOptions<void, ImportSource, Context>;

/** `db.import` as a mutation, with `progress` and `cancel`. Pass the file to `mutate`. */
export function useImport<Context = unknown>({
  check,
  maxBytes,
  encoding,
  allowUnsupported,
  ...options
}: Options<Context> = {}): UseTransferResult<void, ImportSource, Context> {
  if (IS_DEVELOPMENT)
    warnOfUnknown('useImport', options, [
      ...MUTATION_OPTIONS,
      'check',
      'maxBytes',
      'encoding',
      'allowUnsupported',
    ]);
  return useTransferOf(
    (db, source, transfer) =>
      db.import(source, { ...transfer, check, maxBytes, encoding, allowUnsupported }),
    options,
  );
}
