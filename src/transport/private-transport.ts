import type { Calls } from '../contract/protocol.js';
import {
  randomId,
  type Transport,
  type TransportEvents,
  type TransportOptions,
} from './transport.js';
import { createJoin } from './link.js';
import { spawnWorker } from './spawn-worker.js';
import type { WorkerHandle } from './thread.js';

/** A transport to a database in memory, which no other client can reach and no worker can resume. */
export class PrivateTransport implements Transport {
  readonly #worker: WorkerHandle;

  constructor({ open, session, createWorker }: TransportOptions, events: TransportEvents) {
    const id = randomId();
    this.#worker = spawnWorker({ type: 'open', worker: id, ...open }, createWorker, {
      message(message) {
        if (message.type === 'delivery') events.delivered(message);
        else if (message.type === 'welcome') events.connected(message, 'leader');
      },
      ended: (_, error) => events.ended(error),
    });
    this.#worker.post(createJoin(id, id, session));
  }

  send(calls: Calls): void {
    this.#worker.post(calls);
  }

  async close(): Promise<void> {
    this.abort();
  }

  abort(): void {
    this.#worker.terminate();
  }
}
