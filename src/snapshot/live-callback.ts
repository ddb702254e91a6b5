import { callListener } from '../client/call-listener.js';
import type { Client } from '../client/client.js';
import { runTransaction } from '../client/run-transaction.js';
import type { Snapshot } from '../client/database.js';
import type { LiveHandle } from '../client/subscriptions.js';
import { createSharer } from '../rows/share-values.js';
import { LiveReads } from './live-reads.js';
import { withSnapshot, type RowSource } from './snapshot.js';

/** After this many runs in a row that a commit has cut off, one runs in a transaction. */
const MAX_CUT_OFF_RUNS = 2;
/** Writes wait for that transaction, so a callback that dawdles in it is dropped. */
const TRANSACTION_IDLE_MS = 200;

export interface ValueListener {
  data(value: unknown): void;
  error(error: Error): void;
}

/** Undefined when the run was cut off. */
type Ending = { value: unknown } | { error: unknown } | undefined;

/** Runs a callback over one snapshot, and again whenever something that it read has changed. */
export class LiveCallback implements LiveHandle {
  readonly started: Promise<void>;
  readonly #reads: LiveReads;
  readonly #share = createSharer();
  /** What the current run, or else the last, has read. */
  #used = new Set<string>();
  #isDue = false;
  #isRunning = false;
  #isStopped = false;
  /** Those who wait for a run that starts after their call. */
  #waiting: (() => void)[] = [];

  constructor(
    private readonly client: Client,
    private readonly work: (tx: Snapshot) => unknown,
    private readonly listener: ValueListener,
    /** Is given each series of runs as it falls due. Most end within the task that brought the commit. */
    private readonly onRuns: (runs: Promise<void>) => unknown,
  ) {
    this.#reads = new LiveReads(client, (key) => {
      if (this.#used.has(key)) this.#runSoon();
    });
    this.started = this.rerun();
  }

  /** Runs the callback again. Resolves once the listener has had its value. */
  rerun(): Promise<void> {
    this.#runSoon();
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Runs its statements again too. */
  async refresh(): Promise<void> {
    await this.#reads.refresh();
    await this.rerun();
  }

  stop(): void {
    this.#isStopped = true;
    this.#reads.keepOnly(new Set());
    this.#release();
  }

  #runSoon(): void {
    this.#isDue = true;
    if (this.#isRunning) return;
    this.#isRunning = true;
    // Not at once: the other results of this commit are still to come.
    this.onRuns(Promise.resolve().then(() => this.#runWhileDue()));
  }

  async #runWhileDue(): Promise<void> {
    for (let cutOff = 0; this.#isDue && !this.#isStopped;) {
      const waiting = this.#waiting.length;
      const isStarved = cutOff === MAX_CUT_OFF_RUNS;
      this.#used = new Set();
      // A transaction's reads are not live, so another run always follows it.
      this.#isDue = isStarved;
      const ending = await (isStarved ? this.#runInTransaction() : this.#run());
      cutOff = ending || isStarved ? 0 : cutOff + 1;
      if (ending || isStarved) this.#reads.keepOnly(this.#used);
      if (!ending) this.#isDue = true;
      else if (waiting === this.#waiting.length) this.#tell(ending);
    }
    this.#isRunning = false;
    this.#release();
  }

  /** Holds up no write. A statement that is new to it is read at a later commit than the rest. */
  #run(): Promise<Ending> {
    const [reads, used] = [this.#reads, this.#used];
    reads.pin();
    return new Promise((end) => {
      const isCurrent = (): boolean => used === this.#used && !this.#isStopped;
      const source: RowSource = async (key, statement) => {
        if (isCurrent() && !reads.atPin(key)) {
          await reads.start(key, statement);
          // The rest still hold at that later commit, unless it has changed them.
          if (isCurrent() && !reads.haveChanged(used)) reads.pin();
        }
        const outcome = isCurrent() && reads.atPin(key);
        if (!outcome) return new Promise(() => end(undefined));
        used.add(key);
        if (!Array.isArray(outcome)) throw outcome;
        return outcome;
      };
      withSnapshot(source, this.work).then(
        (value) => end({ value }),
        (error: unknown) => end({ error }),
      );
    }).then((ending) => {
      if (reads.haveChanged(used)) this.#isDue = true;
      return ending as Ending;
    });
  }

  /** Under a steady stream of writes, reads that depend on one another would never finish. */
  async #runInTransaction(): Promise<Ending> {
    const used = this.#used;
    try {
      const value = await runTransaction(
        this.client,
        (tx) => withSnapshot((key, statement) => (used.add(key), tx.query(statement)), this.work),
        { timeoutMs: TRANSACTION_IDLE_MS },
      );
      return { value };
    } catch {
      return undefined; // If it is the callback's own error, the next run tells it.
    }
  }

  #tell(ending: NonNullable<Ending>): void {
    if (this.#isStopped) return;
    // Nothing may escape from here, or no run would ever follow.
    try {
      if ('error' in ending) throw ending.error;
      this.listener.data(this.#share(ending.value ?? null));
    } catch (error) {
      callListener(this.listener.error, error as Error);
    }
    this.#release();
  }

  #release(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
