import {
  check,
  classOf,
  StatusStore,
  syncAccessOf,
  warnOfUnknown,
  watchPageLifecycle,
  type Database,
  type SyncAccess,
} from '../../addon-api.js';
import { NO_BACKLOG, watchBacklog, type Backlog } from './backlog.js';
import { closedError, readOnlyError, stoppedError } from './errors.js';
import { Exchanges } from './exchanges.js';
import { SharedExchanges } from './shared-exchanges.js';
import { STARTING, statusOf } from './status.js';
import type { Link, Sync, Syncing, SyncOptions, SyncStatus } from './types.js';

const AT_REST = { error: undefined, progress: undefined };

/** Keeps the tables that the option `history` names in step with a server, until `stop` or `db.close`. */
export function startSync(db: Database, options: SyncOptions): Sync {
  const access = syncAccessOf(db);
  checkSyncOptions('startSync', options);
  return new RunningSync(db, access, { ...options });
}

export function checkSyncOptions(owner: string, options: SyncOptions): void {
  check(Object(options) === options, `${owner} takes options, such as { url: '/api/sync' }.`);
  warnOfUnknown(owner, options, ['url', 'headers', 'fetch']);
  const { url, headers, fetch } = options;
  check(
    /^(String|URL)$/.test(classOf(url)) && url !== '',
    "url must be that of your sync handler, such as '/api/sync'.",
  );
  check(
    headers === undefined || Object(headers) === headers,
    'headers must be an object, or a function that gives one.',
  );
  check(fetch === undefined || typeof fetch === 'function', 'fetch must be a function.');
}

/** Syncs while the database is open and the page is awake. Its methods need no `this`. */
class RunningSync implements Sync {
  readonly #status = new StatusStore<SyncStatus>(STARTING);
  readonly #link = new StatusStore<Link>(STARTING);
  readonly #life = new AbortController();
  #backlog = NO_BACKLOG;
  /** Lasts for as long as the database is open and the page awake. */
  #spell: AbortController | undefined;
  #syncing: Syncing | undefined;
  #isAsleep = false;

  constructor(
    private readonly db: Database,
    private readonly access: SyncAccess,
    private readonly options: SyncOptions,
  ) {
    const { signal } = this.#life;
    const follow = (isAsleep = this.#isAsleep): void => {
      this.#isAsleep = isAsleep;
      this.#follow();
    };
    this.#link.subscribe(() => this.#publish());
    signal.addEventListener(
      'abort',
      db.onStatus(() => follow()),
    );
    watchPageLifecycle(signal, { sleep: () => follow(true), wake: () => follow(false) });
    watchNetwork(signal, () => this.#syncing?.recheck());
    // This starts the open, if nothing else has. The status tells how that ends.
    db.ready.catch(() => {});
    follow();
  }

  readonly now = async (): Promise<void> => {
    this.#life.signal.throwIfAborted();
    await this.access.catchUp();
    if (!this.#spell) throw this.#whyNot();
    await this.#syncing!.now().catch((error: unknown) => {
      throw this.#spell ? error : this.#whyNot();
    });
    await this.access.catchUp();
    if (this.#backlog.error) throw this.#backlog.error;
  };

  readonly getStatus = (): SyncStatus => this.#status.current;

  readonly onStatus = (listener: (status: SyncStatus) => void): (() => void) => {
    check(typeof listener === 'function', 'onStatus takes a function.');
    return this.#status.subscribe(listener);
  };

  readonly stop = async (): Promise<void> => {
    this.#life.abort(stoppedError());
    this.#follow();
    await this.#syncing?.ended;
  };

  #whyNot(): unknown {
    return (
      this.#life.signal.reason ??
      this.db.getStatus().error ??
      this.#link.current.error ??
      stoppedError()
    );
  }

  #follow(): void {
    const { state, error } = this.db.getStatus();
    // One that was deleted has an error, and `retry` may open it again.
    if (state === 'closed' && !error) this.#life.abort(closedError());
    const isOver = this.#life.signal.aborted || state === 'closed';
    const fault = this.access.isReadOnly ? readOnlyError() : state === 'ready' ? undefined : error;
    if (!isOver && !fault && !this.#isAsleep && state === 'ready') return this.#begin();
    this.#spell?.abort();
    this.#spell = undefined;
    if (isOver) this.#link.update({ ...AT_REST, state: 'stopped' });
    else this.#link.update({ ...AT_REST, state: fault ? 'failed' : 'syncing', error: fault });
  }

  #begin(): void {
    if (this.#spell) return;
    const { db, access, options } = this;
    const { signal } = (this.#spell = new AbortController());
    const start = (turn: AbortSignal, tell: (change: Partial<Link>) => void): Syncing =>
      new Exchanges(access, options, turn, tell);
    const stopWatching = watchBacklog(db, (backlog) => this.#take(backlog));
    signal.addEventListener('abort', stopWatching);
    const { storage } = db.getStatus();
    this.#syncing =
      storage === 'opfs' || storage === 'indexeddb'
        ? new SharedExchanges(access.name, signal, start, this.#link)
        : start(signal, (change) => this.#link.update(change));
    this.#link.update({ ...AT_REST, state: 'syncing' });
  }

  #take(backlog: Backlog): void {
    const isReplaced = backlog.isFresh && !this.#backlog.isFresh;
    this.#backlog = backlog;
    if (backlog.hasWork) this.#syncing!.nudge();
    if (isReplaced) {
      // What went well or badly was of other rows, perhaps another user's.
      this.#syncing!.recheck();
      this.#link.update({ lastSyncedAt: undefined });
    }
    this.#publish();
  }

  #publish(): void {
    this.#status.update(statusOf(this.#link.current, this.#backlog, this.#status.current));
  }
}

/** A tab that comes into view counts too: its user may have just logged in, or opened the lid. */
function watchNetwork(signal: AbortSignal, listener: () => void): void {
  const [page, document] = [globalThis, globalThis.document];
  const onVisible = (): unknown => document.hidden || listener();
  for (const event of ['online', 'offline']) page.addEventListener?.(event, listener, { signal });
  document?.addEventListener('visibilitychange', onVisible, { signal });
}
