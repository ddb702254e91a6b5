import {
  linkChannel,
  PROTOCOL,
  sharedNames,
  type Broadcast,
  type Join,
  type Open,
  type ToSession,
} from '../../src/protocol.js';
import type { Clients } from './clients.js';

const BUSY_SIGNAL_MS = 1_000;

/** Lets followers find this worker. They talk to it directly, so a busy page holds up nobody. */
export class LeaderChannel {
  readonly #channel: BroadcastChannel;
  #announcedAt = 0;
  #isClosed = false;

  constructor(
    private readonly open: Open,
    /** Resolves once the database is open, and never if it fails to. */
    private readonly clients: Promise<Clients>,
    private readonly host: { makeWay(): void; isStalled(): boolean },
  ) {
    this.#channel = new BroadcastChannel(sharedNames(open.name).channel);
    this.#channel.onmessage = ({ data }: MessageEvent<Broadcast>): void => {
      // An answer says that waiting is worth it.
      if (data.type === 'seek' && !host.isStalled()) this.#announce();
      if (data.type === 'join' && data.worker === open.worker) void this.#admit(data);
    };
    this.#announce();
  }

  /** Shows that the worker is busy and not stuck, while it cannot hear anyone ask. */
  signalBusy(): void {
    if (performance.now() - this.#announcedAt > BUSY_SIGNAL_MS) this.#announce();
  }

  close(): void {
    this.#isClosed = true;
    this.#channel.close();
  }

  #announce(): void {
    if (this.#isClosed) return;
    this.#announcedAt = performance.now();
    const announcement: Broadcast = {
      type: 'leader',
      protocol: PROTOCOL,
      worker: this.open.worker,
    };
    this.#channel.postMessage(announcement);
  }

  async #admit(join: Join): Promise<void> {
    // Newer code leads, so that its migrations run on its own worker.
    const ownMigrations = this.open.migrations ?? Infinity;
    if (join.protocol > PROTOCOL || (join.session.migrations ?? 0) > ownMigrations) {
      this.close();
      return this.host.makeWay();
    }
    const clients = await this.clients;
    if (this.#isClosed) return;
    const channel = new BroadcastChannel(linkChannel(join.link));
    const handle = clients.join(join, {
      post: (message) => channel.postMessage(message),
      close: () => channel.close(),
    });
    channel.onmessage = ({ data }: MessageEvent<ToSession>): void => handle(data);
  }
}
