import { fromWireError, type DatabaseError } from '../errors.js';
import type { BoundStatement, Delivery, LiveUpdate } from '../protocol.js';
import { patchRows } from '../rows/patch-rows.js';
import type { Row } from '../values/value.js';
import { callListener } from './call-listener.js';
import type { TableChanges } from './database.js';
import type { Caller } from './queries.js';

export interface LiveListener {
  rows(rows: Row[]): void;
  error(error: DatabaseError): void;
}

export interface LiveHandle {
  /** Resolves once the listener has had the first result or error. */
  readonly started: Promise<void>;
  /** Runs the query again. Resolves once the listener has had any change. */
  refresh(): Promise<void>;
  stop(): void;
}

interface Watcher {
  listener: LiveListener;
  /** Patches build on this copy, since the application may sort the array that it was given. */
  rows: Row[];
}

/** A client's live queries and table listeners. */
export class Subscriptions {
  readonly #watchers = new Map<number, Watcher>();
  readonly #tableListeners = new Map<number, (changes: TableChanges) => void>();
  #nextId = 1;

  constructor(private readonly call: Caller) {}

  watch(statement: BoundStatement, listener: LiveListener): LiveHandle {
    const subscription = this.#nextId++;
    this.#watchers.set(subscription, { listener, rows: [] });
    const refresh = (): Promise<void> =>
      this.call({ type: 'watch', subscription, statement }).catch((error: DatabaseError) => {
        if (this.#watchers.delete(subscription)) callListener(listener.error, error);
      });
    return { started: refresh(), refresh, stop: () => this.#stop(subscription) };
  }

  observe(tables: string[], listener: (changes: TableChanges) => void): () => void {
    const subscription = this.#nextId++;
    this.#tableListeners.set(subscription, listener);
    // It fails only with the whole database, which the status tells.
    this.call({ type: 'observe', subscription, tables }).catch(() => {});
    return () => this.#stop(subscription);
  }

  apply({ updates = [], reports = [] }: Delivery): void {
    for (const update of updates) this.#update(update);
    for (const { subscription, tables } of reports) {
      const listener = this.#tableListeners.get(subscription);
      if (listener) callListener(listener, { tables });
    }
  }

  /** Ends them all. With an error, each live query is told that its rows are no longer live. */
  end(error?: DatabaseError): void {
    const watchers = [...this.#watchers.values()];
    this.#watchers.clear();
    this.#tableListeners.clear();
    if (error) for (const { listener } of watchers) callListener(listener.error, error);
  }

  #update(update: LiveUpdate): void {
    const watcher = this.#watchers.get(update.subscription);
    if (!watcher) return;
    if ('error' in update) return callListener(watcher.listener.error, fromWireError(update.error));
    watcher.rows = patchRows(watcher.rows, update.patch);
    callListener(watcher.listener.rows, watcher.rows.slice());
  }

  #stop(subscription: number): void {
    if (this.#watchers.delete(subscription) || this.#tableListeners.delete(subscription)) {
      this.call({ type: 'unsubscribe', subscription }).catch(() => {});
    }
  }
}
