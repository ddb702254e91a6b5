// All that touches SQLite. Its rooms import only downhill, from `tabs/` and `engine/` to `sqlite/`, and
// it knows the page only through `src/contract/`.

import type { ToWorker } from '../src/contract/protocol.js';
import type { WorkerOptions } from './functions/worker-options.js';
import { Host } from './host.js';
import { transferablesOf } from './transferables.js';

export type { WorkerOptions };

/** Serves a database from this worker. Call it once, at the top of your own worker file. */
export function startWorker(options?: WorkerOptions): void {
  const host = new Host(
    (message) => {
      const transfer = transferablesOf(message);
      postMessage(message, transfer.length > 0 ? { transfer } : undefined);
    },
    true,
    options,
  );
  addEventListener('message', (event: MessageEvent<ToWorker>) => host.receive(event.data));
  addEventListener('messageerror', () => host.missMessage());
}
