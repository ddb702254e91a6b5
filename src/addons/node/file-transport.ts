import { FileHost, type WorkerOptions } from '../../../worker/on-file.js';
import type { RunAlone, Transport, TransportEvents, TransportOptions } from '../../addon-api.js';
import { fromWireError } from '../../contract/errors.js';
import { PROTOCOL, type Calls, type FromWorker, type Open } from '../../contract/protocol.js';

/** A file has one client and one worker, so nothing needs telling apart. */
const ID = 'file';

/** A transport to the file whose path is the database's name. */
export class FileTransport implements Transport {
  #host!: FileHost;
  #unlocked!: Promise<void>;
  #hasSession = false;
  #isClosed = false;

  constructor(
    private readonly own: WorkerOptions,
    private readonly options: TransportOptions,
    private readonly events: TransportEvents,
  ) {
    this.#connect();
  }

  send(calls: Calls): void {
    this.#host.post(calls);
  }

  async standAside(work: (run: RunAlone) => Promise<void>): Promise<void> {
    this.#host.checkInPlace();
    const unlocked = this.#disconnect();
    this.events.disconnected();
    this.#unlocked = unlocked.then(() => work((task) => this.#runAlone(task)));
    try {
      await this.#unlocked;
    } finally {
      if (!this.#isClosed) this.#connect();
    }
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#disconnect().catch(() => {});
  }

  abort(): void {
    this.#host.letGo();
    // This thread lives on, so SQLite's memory has to be given back.
    void this.close();
  }

  #connect(): void {
    const { open, session, secret } = this.options;
    this.#hasSession = true;
    this.#unlocked = new Promise((resolve) => {
      this.#host = new FileHost(open.name, session.readOnly, this.own, (message) => {
        if (isFailure(message) || message.type === 'done') resolve();
        if (this.#hasSession) this.#receive(message);
      });
    });
    this.#host.post({ type: 'open', worker: ID, ...open, secret: secret() });
    this.#host.post({
      type: 'join',
      protocol: PROTOCOL,
      worker: ID,
      client: ID,
      link: ID,
      session,
    });
  }

  #disconnect(): Promise<void> {
    if (this.#hasSession) this.#host.post({ type: 'shutdown' });
    this.#hasSession = false;
    return this.#unlocked;
  }

  #runAlone(task: Open): ReturnType<RunAlone> {
    return new Promise((resolve) => {
      const host = new FileHost(task.name, false, this.own, (message) => {
        if (message.type === 'done') resolve(undefined);
        if (!isFailure(message)) return;
        const error = fromWireError(message.error);
        resolve({ error, hasCrashed: error.code === 'WORKER_FAILED' });
      });
      host.post(task);
    });
  }

  #receive(message: FromWorker): void {
    if (message.type === 'delivery') this.events.delivered(message);
    else if (message.type === 'welcome') this.events.connected(message, 'leader');
    else if (isFailure(message)) {
      this.#hasSession = false;
      this.events.ended(fromWireError(message.error));
    }
  }
}

function isFailure(message: FromWorker): message is FromWorker & { type: 'failed' | 'crashed' } {
  return message.type === 'failed' || message.type === 'crashed';
}
