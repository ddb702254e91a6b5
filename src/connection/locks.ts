import { DatabaseError } from '../errors.js';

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
    navigator.locks
      .request(name, { signal, mode }, () => {
        if (signal.aborted) return failed(signal.reason);
        granted();
        return new Promise((release) => signal.addEventListener('abort', release));
      })
      .catch(failed);
  });
}

export function leaderLock(name: string): string {
  return `react-live-sqlite:leader:${JSON.stringify(name)}`;
}
