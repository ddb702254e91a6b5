import type { ToWorker } from '../src/protocol.js';
import { Host } from './host.js';
import { transferablesOf } from './transferables.js';

/** Serves a database from this worker. Call it once, at the top of your own worker file. */
export function startWorker(): void {
  const host = new Host((message) => {
    const transfer = transferablesOf(message);
    postMessage(message, transfer.length > 0 ? { transfer } : undefined);
  }, true);
  addEventListener('message', (event: MessageEvent<ToWorker>) => host.receive(event.data));
}
