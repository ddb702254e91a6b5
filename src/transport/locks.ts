import { DatabaseError, messageOf } from '../contract/errors.js';
import { lifeLock } from '../contract/protocol.js';
import { isHeld, lockManager, renewLocks } from './lock-manager.js';

/** The error for a place that cannot keep a database, or undefined. */
export function checkCanStore(): DatabaseError | undefined {
  if (typeof Worker !== 'undefined' && globalThis.navigator?.locks) return undefined;
  return new DatabaseError(
    'STORAGE_UNAVAILABLE',
    'Keeping a database needs a browser, and a page on https or localhost. ' +
      "Under Node and jsdom, use storage: 'memory'.",
  );
}

/** Waits for a Web Lock and holds it, until `signal` aborts. It then rejects, if still waiting. */
export function holdLock(name: string, signal: AbortSignal, mode?: LockMode): Promise<void> {
  return new Promise((granted, failed) => {
    lockManager()
      .request(name, { signal, mode }, () => {
        if (signal.aborted) return failed(signal.reason);
        granted();
        return new Promise((release) => signal.addEventListener('abort', release));
      })
      .catch(failed);
  });
}

/** Whether a worker that has just spoken holds its lock. If not, this page's locks may be at fault. */
export async function isAlive(worker: string): Promise<boolean> {
  try {
    if (await isHeld(lifeLock(worker))) return true;
    await renewLocks();
    return await isHeld(lifeLock(worker));
  } catch {
    // Where locks are barred only memory works, and it can do without.
    return true;
  }
}

/** Calls back when the worker with this id has ended, unless `signal` aborts first. */
export function whenWorkerEnds(worker: string, signal: AbortSignal, onEnd: () => void): void {
  lockManager()
    ?.request(lifeLock(worker), { signal, mode: 'shared' }, () => {})
    .then(
      () => signal.aborted || onEnd(),
      () => {},
    );
}

/** Web Locks are refused where a site may store nothing, as in some frames. */
export function locksRefusedError(cause: unknown): DatabaseError {
  return new DatabaseError(
    'STORAGE_UNAVAILABLE',
    `This page may not store data. Use storage: 'memory'. Cause: ${messageOf(cause)}`,
    { cause },
  );
}
