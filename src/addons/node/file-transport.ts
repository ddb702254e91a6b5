import { FileHost, type WorkerOptions } from '../../../worker/on-file.js';
import type { Transport, TransportEvents, TransportOptions } from '../../addon-api.js';
import { fromWireError } from '../../contract/errors.js';
import { PROTOCOL, type Calls, type FromWorker } from '../../contract/protocol.js';

/** A file has one client and one worker, so nothing needs telling apart. */
const ID = 'file';

/** A transport to the file whose path is the database's name. */
export class FileTransport implements Transport {
  readonly #host: FileHost;
  readonly #unlocked: Promise<void>;
  #onUnlocked!: () => void;
  #hasEnded = false;

  constructor(
    own: WorkerOptions,
    { open, session }: TransportOptions,
    private readonly events: TransportEvents,
  ) {
    this.#unlocked = new Promise((resolve) => (this.#onUnlocked = resolve));
    this.#host = new FileHost(open.name, session.readOnly, own, (message) =>
      this.#receive(message),
    );
    this.#host.post({ type: 'open', worker: ID, ...open });
    this.#host.post({
      type: 'join',
      protocol: PROTOCOL,
      worker: ID,
      client: ID,
      link: ID,
      session,
    });
  }

  send(calls: Calls): void {
    this.#host.post(calls);
  }

  close(): Promise<void> {
    if (!this.#hasEnded) this.#host.post({ type: 'shutdown' });
    this.#hasEnded = true;
    return this.#unlocked;
  }

  abort(): void {
    this.#host.letGo();
    // This thread lives on, so SQLite's memory has to be given back.
    void this.close();
  }

  #receive(message: FromWorker): void {
    const isFailure = message.type === 'failed' || message.type === 'crashed';
    if (isFailure || message.type === 'done') this.#onUnlocked();
    if (this.#hasEnded) return;
    if (message.type === 'delivery') this.events.delivered(message);
    else if (message.type === 'welcome') this.events.connected(message, 'leader');
    else if (isFailure) {
      this.#hasEnded = true;
      this.events.ended(fromWireError(message.error));
    }
  }
}
