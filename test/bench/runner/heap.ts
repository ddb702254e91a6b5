import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright';

const INTERVAL_MS = 20;

interface Usage {
  usedSize: number;
  backingStorageSize: number;
}

/**
 * Samples the objects and buffers of a page and its one worker, garbage included, until the function
 * that it gives is called. That gives the peak, in bytes.
 */
export async function watchHeap(page: Page): Promise<() => Promise<number>> {
  const session = await page.context().newCDPSession(page);
  const attached = new Promise<{ sessionId: string }>((resolve) =>
    session.once('Target.attachedToTarget', resolve),
  );
  await session.send('Target.setAutoAttach', {
    autoAttach: true,
    waitForDebuggerOnStart: false,
    flatten: false,
  });
  const { sessionId } = await attached;
  let onUsage: (usage: Usage) => void;
  session.on('Target.receivedMessageFromTarget', ({ message }) => {
    // The worker sends events too, which have neither.
    const { result, error } = JSON.parse(message);
    if (error) throw new Error(`The worker did not tell its heap: ${error.message}`);
    if (result) onUsage(result);
  });
  const askWorker = () =>
    new Promise<Usage>((resolve) => {
      onUsage = resolve;
      const message = JSON.stringify({ id: 1, method: 'Runtime.getHeapUsage' });
      void session.send('Target.sendMessageToTarget', { sessionId, message });
    });

  let [peak, isStopped] = [0, false];
  const sampling = (async () => {
    for (; !isStopped; await sleep(INTERVAL_MS)) {
      const usages = await Promise.all([askWorker(), session.send('Runtime.getHeapUsage')]);
      peak = Math.max(
        peak,
        usages.reduce((sum, usage) => sum + usage.usedSize + usage.backingStorageSize, 0),
      );
    }
  })();
  return async () => {
    isStopped = true;
    await sampling;
    return peak;
  };
}
