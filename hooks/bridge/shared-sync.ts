// However many components call `useSync`, a database has one sync with each url, and so one held request.

import { startSync } from '../../src/addons/sync/start-sync.js';
import { STARTING } from '../../src/addons/sync/status.js';
import type { Sync, SyncOptions, SyncStatus } from '../../src/addons/sync/types.js';
import type { Database } from '../../src/client/database.js';
import { StatusStore } from '../../src/client/status-store.js';

const all = new WeakMap<Database, Map<string, SharedSync>>();

/** Safe in a render: nothing starts until a component joins. */
export function sharedSyncOf(db: Database, url: string): SharedSync {
  if (!all.has(db)) all.set(db, new Map());
  const byUrl = all.get(db)!;
  if (!byUrl.has(url)) byUrl.set(url, new SharedSync(db, url));
  return byUrl.get(url)!;
}

class SharedSync {
  readonly #status = new StatusStore(STARTING);
  /** Each gives its component's latest options. Requests use those of the first. */
  readonly #members = new Set<() => SyncOptions>();
  #sync: Sync | undefined;

  constructor(
    private readonly db: Database,
    private readonly url: string,
  ) {}

  readonly getStatus = (): SyncStatus => this.#status.current;

  readonly onStatus = (listener: () => void): (() => void) => this.#status.subscribe(listener);

  /** Syncs at least until the result is called. */
  join(member: () => SyncOptions): () => void {
    this.#members.add(member);
    this.#sync ??= this.#start(member());
    return () => {
      this.#members.delete(member);
      // Not at once, so that it goes on through StrictMode's remount, or from one page to the next.
      void Promise.resolve().then(() => this.#stopIfUnused());
    };
  }

  async now(): Promise<boolean> {
    try {
      await this.#sync?.now();
      return this.#sync !== undefined;
    } catch {
      return false;
    }
  }

  #start(options: SyncOptions): Sync {
    const current = (): SyncOptions => (options = [...this.#members][0]?.() ?? options);
    const sync = startSync(this.db, {
      url: this.url,
      headers() {
        const { headers = {} } = current();
        return typeof headers === 'function' ? headers() : headers;
      },
      fetch: (...request) => (current().fetch ?? fetch)(...request),
    });
    sync.onStatus((status) => this.#status.update(status));
    this.#status.update(sync.getStatus());
    return sync;
  }

  #stopIfUnused(): void {
    if (this.#members.size > 0) return;
    void this.#sync?.stop();
    this.#sync = undefined;
    this.#status.update(STARTING);
  }
}
