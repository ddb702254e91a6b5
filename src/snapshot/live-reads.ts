import type { Client } from '../client/client.js';
import type { LiveHandle } from '../client/subscriptions.js';
import type { DatabaseError } from '../contract/errors.js';
import type { PlainStatement } from '../statement/plain-statement.js';
import type { Row } from '../contract/values/value.js';

export type Outcome = Row[] | DatabaseError;

/**
 * The live queries behind a callback's reads. A client's live results always change together, so at
 * any moment they are one snapshot. `pin` keeps that moment readable while later commits arrive.
 */
export class LiveReads {
  readonly #reads = new Map<string, { handle: LiveHandle; outcome?: Outcome }>();
  /** What the reads that have changed since `pin` gave then. */
  readonly #pinned = new Map<string, Outcome | undefined>();

  constructor(
    private readonly client: Client,
    private readonly onChange: (key: string) => void,
  ) {}

  pin(): void {
    this.#pinned.clear();
  }

  /** Undefined when it had no result at the pinned moment. */
  atPin(key: string): Outcome | undefined {
    return this.#pinned.has(key) ? this.#pinned.get(key) : this.#reads.get(key)?.outcome;
  }

  haveChanged(keys: ReadonlySet<string>): boolean {
    for (const key of this.#pinned.keys()) if (keys.has(key)) return true;
    return false;
  }

  /** Resolves once the statement has a result. */
  start(key: string, statement: PlainStatement): Promise<void> {
    const known = this.#reads.get(key);
    if (known) return known.handle.started;
    const receive = (outcome: unknown[] | DatabaseError): void => {
      if (!this.#pinned.has(key)) this.#pinned.set(key, read.outcome);
      read.outcome = outcome as Outcome;
      this.onChange(key);
    };
    const read: { handle: LiveHandle; outcome?: Outcome } = {
      handle: this.client.live(statement, { rows: receive, error: receive }),
    };
    this.#reads.set(key, read);
    return read.handle.started;
  }

  async refresh(): Promise<void> {
    await Promise.all(Array.from(this.#reads.values(), ({ handle }) => handle.refresh()));
  }

  keepOnly(keys: ReadonlySet<string>): void {
    for (const [key, { handle }] of this.#reads) {
      if (keys.has(key)) continue;
      handle.stop();
      this.#reads.delete(key);
    }
  }
}
