import { checkLimit } from '../check.js';
import { warnOfUnknown } from '../unknown-options.js';
import type { Client } from './client.js';
import type { Transaction, TransactionOptions } from './database.js';
import { undoOf } from './queries.js';
import { checkWork, DEFAULT_IDLE_MS, unlessAborted } from './transaction.js';

/** `db.transaction`. It is no method of the client, so that a page without one can leave it out. */
export async function runTransaction<T>(
  { life }: Client,
  work: (tx: Transaction) => T | Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  const { timeoutMs = DEFAULT_IDLE_MS, signal } = options;
  warnOfUnknown('transaction', options, ['timeoutMs', 'signal', 'undo']);
  checkWork(work);
  checkLimit(timeoutMs, 'timeoutMs');
  return life.transactions.run(
    { type: 'begin', timeoutMs, undo: undoOf(options) },
    { signal },
    (tx) => unlessAborted(signal, () => work(tx)),
  );
}
