import type { ToWorker } from '../src/protocol.js';
import { createHost } from './host.js';

/** Serves a database from this worker. Call it once, at the top of your own worker file. */
export function startWorker(): void {
  const handle = createHost((message) => postMessage(message));
  addEventListener('message', (event: MessageEvent<ToWorker>) => handle(event.data));
}
