// Once a site's data is cleared, Chromium gives new tabs, frames and workers a new set of Web Locks.
// A page that has used the old set is bound to it for life, and there sees nobody else's locks.
// Such a page borrows the locks of an empty frame.

import { DatabaseError, deletedError } from '../contract/errors.js';
import { lifeLock } from '../contract/protocol.js';
import { randomId } from './transport.js';

/** A frame that has not answered by then is of no use, and must not hold up a deletion. */
const PROBE_MS = 3_000;

let lender: HTMLIFrameElement | undefined;
let renewing: Promise<void> | undefined;
const listeners = new Set<(error: DatabaseError) => void>();

/** Undefined where there are no Web Locks, though its type does not say so. */
export function lockManager(): LockManager {
  return (lender?.contentWindow ?? globalThis).navigator?.locks;
}

/** Tells why the locks that this page holds no longer count. */
export function onLocksLost(signal: AbortSignal, listener: (error: DatabaseError) => void): void {
  listeners.add(listener);
  signal.addEventListener('abort', () => listeners.delete(listener));
}

/** Makes sure that this page sees the locks of others. It costs a frame, so it is for cases of doubt. */
export function renewLocks(): Promise<void> {
  return (renewing ??= renew().finally(() => (renewing = undefined)));
}

export function isHeld(name: string, locks = lockManager()): Promise<boolean> {
  return locks.request(name, { mode: 'shared', ifAvailable: true }, (lock) => !lock);
}

async function renew(): Promise<void> {
  if (typeof document === 'undefined') return;
  const frame = document.createElement('iframe');
  frame.style.setProperty('display', 'none', 'important');
  // Outside the body, which routers replace.
  document.documentElement.append(frame);
  const probe = lifeLock(randomId());
  const ask = (): Promise<boolean> =>
    Promise.race([
      isHeld(probe, frame.contentWindow!.navigator.locks),
      new Promise<boolean>((resolve) => setTimeout(resolve, PROBE_MS, true)),
    ]);
  const isSameSet = await lockManager()
    .request(probe, ask)
    .catch(() => true);
  if (isSameSet) return frame.remove();
  // An earlier frame stays, since the end of a worker in memory is still awaited through it.
  lender = frame;
  frame.contentWindow!.addEventListener('pagehide', () =>
    setTimeout(() => lender === frame && !frame.isConnected && tell(frameError())),
  );
  tell(deletedError());
}

function tell(error: DatabaseError): void {
  for (const listener of [...listeners]) listener(error);
}

function frameError(): DatabaseError {
  return new DatabaseError(
    'STORAGE_UNAVAILABLE',
    "The frame that holds this page's locks was removed. Call db.retry().",
  );
}
