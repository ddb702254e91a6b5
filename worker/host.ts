import {
  DatabaseError,
  deletedError,
  messageOf,
  toWireError,
  type WireError,
} from '../src/contract/errors.js';
import {
  lifeLock,
  PROTOCOL,
  type FromWorker,
  type Open,
  type ToSession,
  type ToWorker,
} from '../src/contract/protocol.js';
import { applyEncryption } from './encryption/apply-encryption.js';
import { Keyring } from './encryption/keyring.js';
import { Engine } from './engine/engine.js';
import { checkWorkerOptions, type WorkerOptions } from './functions/worker-options.js';
import { stopWhenCleared } from './storage/clearing.js';
import { openStorage } from './storage/open-storage.js';
import type { MainStorage } from './storage/storage.js';
import type { Gate } from './tabs/ask-for-proof.js';
import { Clients } from './tabs/clients.js';
import { LeaderChannel } from './tabs/leader-channel.js';
import { holdForLife } from './storage/hold-for-life.js';

/** A download or a storage that has kept the worker waiting this long may never answer. */
const STALLED_MS = 30_000;

/** Does what the page that started this worker asks. */
export class Host {
  #engine: Engine | undefined;
  #clients: Promise<Clients> | undefined;
  #channel: LeaderChannel | undefined;
  #toOwnSession: ((message: ToSession) => void) | undefined;
  #confirmStored: (() => Promise<void>) | undefined;
  #gate: Gate | undefined;
  #hasEnded = false;

  constructor(
    private readonly post: (message: FromWorker) => void,
    private readonly isWorker: boolean,
    private readonly options: WorkerOptions = {},
    private readonly openItsStorage = openStorage,
  ) {}

  receive(message: ToWorker): void {
    if (this.#hasEnded) return;
    if (message.type === 'calls' || message.type === 'leave') this.#toOwnSession?.(message);
    else this.#handle(message).catch((error: unknown) => this.#report('failed', error));
  }

  /** Nothing tells which calls it held. The next worker tells each client what has run. */
  missMessage(): void {
    const cause = 'A message to the database worker could not be read. Memory may be short.';
    this.#report('crashed', new DatabaseError('WORKER_FAILED', cause));
  }

  async #handle(message: Exclude<ToWorker, ToSession>): Promise<void> {
    switch (message.type) {
      case 'open':
        return this.#open(message);
      case 'join':
        this.#toOwnSession = (await this.#clients!).join(message, { post: this.post, close() {} });
        return;
      case 'shutdown':
        return this.#shutDown();
    }
  }

  /** A message to the page cannot tell that this worker has died. The release of a lock can. */
  async #start(worker: string): Promise<void> {
    // Where locks are barred only memory works, and it can do without.
    if (this.isWorker && navigator.locks) await holdForLife(lifeLock(worker)).catch(() => {});
    this.post({ type: 'started', protocol: PROTOCOL });
  }

  async #open(open: Open): Promise<void> {
    checkWorkerOptions(this.options);
    const started = this.#start(open.worker);
    // Followers are not called away from a worker that still has the storage.
    const onLocked = (): void => void started.then(() => this.#admitFollowers(open));
    const stored = Promise.all([this.#openStorage(open, onLocked), started]);
    if (open.change) return this.#endOnceChanged(stored);
    const opening = stored.then(([storage]) => {
      this.#confirmStored = stopWhenCleared(storage, () => {
        this.#channel?.tellDeleted();
        this.#report('failed', deletedError());
      });
      this.#engine = new Engine(
        storage,
        { ...this.options, statementCacheSize: open.statementCacheSize },
        {
          busy: () => this.#channel?.signalBusy(),
          crashed: (error) => this.#report('crashed', error),
        },
      );
      return new Clients(this.#engine, storage.isShared);
    });
    // Only this call reports a failure. Whoever else waits is told by the worker's end.
    this.#clients = new Promise((resolve) => void opening.then(resolve, () => {}));
    await opening;
  }

  async #openStorage(open: Open, onLocked: () => void): Promise<MainStorage> {
    const keyring = new Keyring([open.secret, open.change?.next]);
    const storage = await this.openItsStorage(open, keyring, onLocked);
    try {
      await applyEncryption(storage, keyring, open, () => this.#channel?.signalBusy());
    } catch (error) {
      if (error instanceof DatabaseError) storage.close();
      throw error;
    }
    this.#gate = keyring.next && { storage: storage.kind, ...keyring.next };
    storage.isEncrypted ||= keyring.next !== undefined;
    return storage;
  }

  /** Followers wait for this worker as for one that is slow to open, and then go to the next. */
  async #endOnceChanged(changed: Promise<[MainStorage, void]>): Promise<void> {
    this.#clients = new Promise(() => {});
    const [storage] = await changed;
    storage.close();
    this.#channel?.close();
    this.post({ type: 'done' });
  }

  #admitFollowers(open: Open): void {
    if (this.#hasEnded) return;
    const openedAt = performance.now();
    this.#channel = new LeaderChannel(open, this.#clients!, {
      makeWay: () => this.post({ type: 'yield' }),
      missMessage: () => this.missMessage(),
      gate: () => this.#gate,
      confirmStored: () => this.#confirmStored!(),
      isStalled: () => {
        const waitingSince = this.#engine ? this.#engine.writingSince : openedAt;
        return waitingSince !== undefined && performance.now() - waitingSince > STALLED_MS;
      },
    });
  }

  async #shutDown(): Promise<void> {
    this.#channel?.close();
    (await this.#clients)?.leaveAll();
    const engine = this.#engine;
    this.#engine = undefined;
    await engine?.close();
    this.post({ type: 'done' });
  }

  #report(type: 'failed' | 'crashed', thrown: unknown): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#engine = undefined; // Its state is unknown, so it is not even closed.
    this.#channel?.close();
    this.post({ type, error: wireErrorOf(thrown) });
  }
}

function wireErrorOf(thrown: unknown): WireError {
  if (thrown instanceof DatabaseError) return toWireError(thrown);
  return { code: 'WORKER_FAILED', message: `The database worker crashed: ${messageOf(thrown)}` };
}
