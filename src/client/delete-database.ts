import { check } from '../check.js';
import { randomId } from '../transport/transport.js';
import { checkCanStore, holdLock, locksRefusedError } from '../transport/locks.js';
import { spawnWorker } from '../transport/spawn-worker.js';
import { unresponsiveError } from '../transport/watchdog.js';
import { sharedNames, type Broadcast } from '../protocol.js';
import type { DatabaseOptions } from './options.js';

const PATIENCE_SECONDS = 10;
const ASK_EVERY_MS = 100;

/** Deletes a stored database for good, after closing it in every tab. There need not be one. */
export async function deleteDatabase(
  name: string,
  { worker }: Pick<DatabaseOptions, 'worker'> = {},
): Promise<void> {
  check(typeof name === 'string', 'deleteDatabase takes the name of a database.');
  if (checkCanStore()) return;
  const lock = new AbortController();
  try {
    await closeEveryClient(name, lock);
    await deleteInWorker(name, worker);
  } finally {
    lock.abort();
  }
}

/** Takes the lock that all clients share. Those that open meanwhile wait behind it. */
async function closeEveryClient(name: string, lock: AbortController): Promise<void> {
  const names = sharedNames(name);
  const channel = new BroadcastChannel(names.channel);
  // Again and again, since a client that is just opening does not listen yet.
  const ask = (): void => channel.postMessage({ type: 'delete' } satisfies Broadcast);
  const asking = setInterval(ask, ASK_EVERY_MS);
  const timer = setTimeout(() => lock.abort(), PATIENCE_SECONDS * 1_000);
  try {
    await holdLock(names.openLock, lock.signal);
  } catch (error) {
    throw lock.signal.aborted ? unresponsiveError(PATIENCE_SECONDS) : locksRefusedError(error);
  } finally {
    clearInterval(asking);
    clearTimeout(timer);
    channel.close();
  }
}

function deleteInWorker(name: string, create: DatabaseOptions['worker']): Promise<void> {
  return new Promise((resolve, reject) => {
    const worker = spawnWorker({ type: 'delete', worker: randomId(), name }, create, {
      message({ type }) {
        if (type !== 'done') return;
        worker.terminate();
        resolve();
      },
      ended: (_, error) => reject(error),
    });
  });
}
