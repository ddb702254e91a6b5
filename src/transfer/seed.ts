import type { Lifecycle } from '../client/lifecycle.js';
import { untilNotCutOff } from '../client/migrate.js';
import { holdLock } from '../connection/locks.js';
import { DatabaseError } from '../errors.js';
import { sharedNames } from '../protocol.js';
import { runImport } from './run-import.js';
import { toSendable } from './source.js';

/** Imports the seed if the database is still new. Tabs take turns, so only the first downloads it. */
export async function plantSeed(life: Lifecycle, signal: AbortSignal): Promise<void> {
  const { name, storage, seed } = life.settings;
  const isNew = (): Promise<boolean> => life.callToSetUp({ type: 'isNew' });
  const turn = new AbortController();
  signal.addEventListener('abort', () => turn.abort());
  try {
    if (storage !== 'memory') await holdLock(sharedNames(name).seedLock, turn.signal);
    if (!(await isNew())) return;
    const source = await (typeof seed === 'function' ? seed() : fetch(seed!, { signal }));
    const sendable = await toSendable(source, { signal });
    await untilNotCutOff(() => runImport(life, sendable, {}, { isSetUp: true, isSeed: true }));
  } catch (cause) {
    // A client without a seed has written meanwhile, or an attempt that was cut off did commit.
    const isRefused = cause instanceof DatabaseError && cause.code === 'STATEMENT_REFUSED';
    if (!isRefused || (await isNew())) throw cause;
  } finally {
    turn.abort();
  }
}
