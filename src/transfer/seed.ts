import { migrateFile, runSetUp, setUpOfFile } from '../client/migrate.js';
import type { Settings } from '../client/options.js';
import type { Caller } from '../client/queries.js';
import type { Transactions } from '../client/transaction.js';
import { holdLock } from '../transport/locks.js';
import { DatabaseError, messageOf } from '../contract/errors.js';
import { sharedNames } from '../contract/protocol.js';

/** What a seed needs of the client that is opening. */
interface Opening {
  settings: Settings;
  transactions: Transactions;
  callToSetUp: Caller;
}

/** Imports the seed if the database is still new. Tabs take turns, so only the first downloads it. */
export async function plantSeed(
  { settings, transactions, callToSetUp }: Opening,
  signal: AbortSignal,
): Promise<void> {
  const { name, storage, seed, Transport } = settings;
  const isNew = (): Promise<boolean> => callToSetUp({ type: 'isNew' });
  const turn = new AbortController();
  signal.addEventListener('abort', () => turn.abort());
  try {
    if (storage !== 'memory' && !Transport) await holdLock(sharedNames(name).seedLock, turn.signal);
    if (!(await isNew())) return;
    const source = await fileOf(seed, signal);
    await runSetUp(
      transactions,
      { type: 'import', source, isSeed: true, ...setUpOfFile(settings) },
      (tx, begun) => migrateFile(tx, settings, begun),
    );
  } catch (cause) {
    // A client without a seed has written meanwhile, or an attempt that was cut off did commit.
    if (!(await isNew().catch(() => true))) return;
    throw new DatabaseError(
      'SEED_FAILED',
      `The seed failed. Mend it, and call db.retry(). Cause: ${messageOf(cause)}`,
      { cause },
    );
  } finally {
    turn.abort();
  }
}

/** Plainer than an import's download, which has progress: every page carries this code. */
async function fileOf(seed: Settings['seed'], signal: AbortSignal): Promise<Blob> {
  const given = await (typeof seed === 'function' ? seed() : fetch(seed!, { signal }));
  if (given instanceof Blob) return given;
  const response = (given as Response).status
    ? (given as Response)
    : new Response(given as BodyInit);
  if (!response.ok) throw new Error(`${response.url} gave status ${response.status}.`);
  return response.blob();
}
