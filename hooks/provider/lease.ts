import { Client } from '../../src/client/client.js';
import { secretOf } from '../../src/client/encryption-option.js';
import type { DatabaseOptions } from '../../src/client/options.js';

/** How long a client outlives its last provider, so that a remount finds it still open. */
const GRACE_MS = 500;
/** How long a client waits for a provider that has rendered, and suspended, to be mounted. */
const UNMOUNTED_MS = 30_000;

/** A client that providers share, counted by reference. */
export class Lease {
  #client: Client | undefined;
  #holders = 0;
  #wasHeld = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private options: DatabaseOptions,
    private readonly onRelease?: () => void,
  ) {}

  /** A render has used its client, and no provider has been mounted with it. */
  get awaitsProvider(): boolean {
    return !this.#wasHeld && this.#client?.isStarted === true;
  }

  /**
   * Its client is of no use to a new provider, though the one that is being replaced may still hold
   * it. After a failure a remount tries again, but a render that is only retried must get the error.
   */
  get isSpent(): boolean {
    const client = this.#client;
    if (!client) return false;
    return client.isClosed || client.mayBeDeleted || (this.#wasHeld && client.hasEnded);
  }

  /** Safe in a render: a client that is never used opens nothing. */
  readonly getClient = (): Client => (this.#client ??= new Client(this.options));

  /** Its client's secret is the one in these options, from the start or by `changeEncryption`. */
  hasSecretOf({ encryption }: DatabaseOptions): boolean {
    return this.getClient().hasSecret(secretOf(encryption));
  }

  /** A provider is rendering with it for the first time. */
  reserve(options: DatabaseOptions): void {
    this.options = options;
    if (this.#holders === 0) this.#releaseAfter(UNMOUNTED_MS);
  }

  hold(): () => void {
    this.#holders++;
    this.#wasHeld = true;
    clearTimeout(this.#timer);
    this.getClient().start();
    return () => {
      if (--this.#holders === 0) this.#releaseAfter(GRACE_MS);
    };
  }

  #releaseAfter(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      // A long migration is what the render is waiting for.
      const isAwaited = this.awaitsProvider && this.#client!.getStatus().state === 'opening';
      if (isAwaited) return this.#releaseAfter(delayMs);
      this.#closeClient();
      this.onRelease?.();
    }, delayMs);
  }

  #closeClient(): void {
    void this.#client?.close();
    this.#client = undefined;
    this.#wasHeld = false;
  }
}
