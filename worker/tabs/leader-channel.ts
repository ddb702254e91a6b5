import {
  linkChannel,
  PROTOCOL,
  sharedNames,
  type Broadcast,
  type Join,
  type Open,
  type ToSession,
} from '../../src/contract/protocol.js';
import { askForProof, type Gate } from './ask-for-proof.js';
import type { Clients } from './clients.js';

const BUSY_SIGNAL_MS = 1_000;

/** Lets followers find this worker. They talk to it directly, so a busy page holds up nobody. */
export class LeaderChannel {
  readonly #channel: BroadcastChannel;
  #announcedAt = 0;
  #isClosed = false;
  #lastConfirmation: Promise<void> | undefined;
  /** A call that comes after one that was lost must not run before it. */
  #hasMissed = false;

  constructor(
    private readonly open: Open,
    /** Resolves once the database is open, and never if it fails to. */
    private readonly clients: Promise<Clients>,
    private readonly host: {
      makeWay(): void;
      missMessage(): void;
      /** Once the database is open: what a follower must pass, if it is encrypted. */
      gate(): Gate | undefined;
      /** Never resolves if the data is gone. */
      confirmStored(): Promise<void>;
      isStalled(): boolean;
    },
  ) {
    this.#channel = new BroadcastChannel(sharedNames(open.name).channel);
    this.#channel.onmessage = ({ data }: MessageEvent<Broadcast>): void => {
      // An answer says that waiting is worth it.
      if (data.type === 'seek' && !host.isStalled()) this.#announce();
      if (data.type === 'join' && data.worker === open.worker) void this.#admit(data);
    };
    this.#channel.onmessageerror = (): void => this.#miss();
    this.#announce();
  }

  /** Shows that the worker is busy and not stuck, while it cannot hear anyone ask. */
  signalBusy(): void {
    if (performance.now() - this.#announcedAt > BUSY_SIGNAL_MS) this.#announce();
  }

  tellDeleted(): void {
    if (this.#isClosed) return;
    this.#channel.postMessage({ type: 'deleted', worker: this.open.worker } satisfies Broadcast);
  }

  close(): void {
    this.#isClosed = true;
    this.#channel.close();
  }

  #miss(): void {
    this.#hasMissed = true;
    this.host.missMessage();
  }

  #announce(): void {
    if (this.#isClosed) return;
    this.#announcedAt = performance.now();
    const announcement: Broadcast = {
      type: 'leader',
      protocol: PROTOCOL,
      worker: this.open.worker,
      knowsHistory: true,
    };
    this.#channel.postMessage(announcement);
  }

  async #admit(join: Join): Promise<void> {
    // Newer code leads, so that its migrations run on its own worker.
    const ownMigrations = this.open.migrations ?? Infinity;
    if (
      join.protocol > PROTOCOL ||
      (!join.cannotLead && (join.session.migrations ?? 0) > ownMigrations)
    ) {
      this.close();
      return this.host.makeWay();
    }
    const clients = await this.clients;
    const channel = new BroadcastChannel(linkChannel(join.link));
    const gate = this.host.gate();
    if (gate) await askForProof(join, channel, gate);
    // A client that opens after the site was cleared must see none of the old rows. They take
    // turns, since a client's later join replaces its earlier one.
    await (this.#lastConfirmation = Promise.resolve(this.#lastConfirmation).then(
      this.host.confirmStored,
    ));
    if (this.#isClosed) return channel.close();
    const handle = clients.join(join, {
      post: (message) => channel.postMessage(message),
      close: () => channel.close(),
    });
    channel.onmessage = ({ data }: MessageEvent<ToSession>): void => {
      if (!this.#hasMissed) handle(data);
    };
    channel.onmessageerror = (): void => this.#miss();
  }
}
