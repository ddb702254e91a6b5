import { Client } from '../../src/client/client.js';
import type { DatabaseOptions } from '../../src/client/options.js';

/** How long a client outlives its last provider, so that a remount finds it still open. */
const GRACE_MS = 500;

/** A client that providers share, counted by reference. */
export class Lease {
  #client: Client | undefined;
  #holders = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private options: DatabaseOptions,
    private readonly onRelease?: () => void,
  ) {}

  /** Safe in a render: a client that is never used opens nothing. */
  readonly getClient = (): Client => (this.#client ??= new Client(this.options));

  /** A new provider does not inherit a client that has ended and that nobody else shows. */
  renew(options: DatabaseOptions): void {
    this.options = options;
    const state = this.#client?.getStatus().state;
    if (this.#holders === 0 && this.#timer && (state === 'failed' || state === 'closed')) {
      this.#closeClient();
    }
  }

  hold(): () => void {
    this.#holders++;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.getClient().start();
    return () => {
      if (--this.#holders > 0) return;
      this.#timer = setTimeout(() => {
        this.#closeClient();
        this.onRelease?.();
      }, GRACE_MS);
    };
  }

  #closeClient(): void {
    clearTimeout(this.#timer);
    void this.#client?.close();
    this.#client = this.#timer = undefined;
  }
}

// Not in component state, which StrictMode, hot reload and a suspending child all throw away.
const leases = new Map<string, Lease>();

/** Options that give the same key can share a client. Functions differ with each render. */
export function keyOf(options: DatabaseOptions): string {
  const { name, storage, durability, readOnly, migrations, ...limits } = options;
  const { statementCacheSize, statementTimeoutMs, maxResultBytes } = limits;
  return JSON.stringify([
    [name, storage, durability, readOnly, migrations?.length],
    [statementCacheSize, statementTimeoutMs, maxResultBytes].map(String),
  ]);
}

export function leaseFor(options: DatabaseOptions): Lease {
  // A database in memory belongs to its one provider.
  if (options.storage === 'memory') return new Lease(options);
  const key = keyOf(options);
  const lease: Lease =
    leases.get(key) ?? new Lease(options, () => leases.get(key) === lease && leases.delete(key));
  leases.set(key, lease);
  lease.renew(options);
  return lease;
}
