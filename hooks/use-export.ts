import type { ExportOptions } from '../src/client/database.js';
import { useTransfer, type UseTransferOptions, type UseTransferResult } from './use-transfer.js';

/** `db.export` as a mutation, with `progress` and `cancel`. Its `data` is the file. */
export function useExport<Context = unknown>({
  gzip,
  ...options
}: Pick<ExportOptions, 'gzip'> & UseTransferOptions<Blob, void, Context> = {}): UseTransferResult<
  Blob,
  void,
  Context
> {
  return useTransfer((db, _, transfer) => db.export({ ...transfer, gzip }), options);
}
