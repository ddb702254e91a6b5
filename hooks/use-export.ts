import type { ExportOptions } from '../src/client/database.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { MUTATION_OPTIONS } from './bridge/option-names.js';
import { useTransferOf, type UseTransferOptions, type UseTransferResult } from './use-transfer.js';

/** `db.export` as a mutation, with `progress` and `cancel`. Its `data` is the file. */
export function useExport<Context = unknown>({
  gzip,
  ...options
}: Pick<ExportOptions, 'gzip'> & UseTransferOptions<Blob, void, Context> = {}): UseTransferResult<
  Blob,
  void,
  Context
> {
  if (IS_DEVELOPMENT) warnOfUnknown('useExport', options, [...MUTATION_OPTIONS, 'gzip']);
  return useTransferOf((db, _, transfer) => db.export({ ...transfer, gzip }), options);
}
