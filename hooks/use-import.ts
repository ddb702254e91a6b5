import type { ImportOptions, TransferOptions } from '../src/client/database.js';
import type { ImportSource } from '../src/transfer/source.js';
import { useTransfer, type UseTransferOptions, type UseTransferResult } from './use-transfer.js';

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
  return useTransfer(
    (db, source, transfer) =>
      db.import(source, { ...transfer, check, maxBytes, encoding, allowUnsupported }),
    options,
  );
}
