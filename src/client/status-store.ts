import { callListener } from './call-listener.js';
import type { DatabaseStatus } from './database.js';

export const OPENING: DatabaseStatus = {
  state: 'opening',
  storage: undefined,
  role: undefined,
  error: undefined,
};

/** A status, and those who listen to it. */
export class StatusStore<Status extends object> {
  readonly #listeners = new Set<(status: Status) => void>();

  constructor(public current: Status) {}

  update(change: Partial<Status>): void {
    const keys = Object.keys(change) as (keyof Status)[];
    if (keys.every((key) => change[key] === this.current[key])) return;
    this.current = { ...this.current, ...change };
    for (const listener of [...this.#listeners]) callListener(listener, this.current);
  }

  subscribe(listener: (status: Status) => void): () => void {
    // Wrapped, so that one function can be subscribed twice and removed once.
    const own = (status: Status): void => listener(status);
    this.#listeners.add(own);
    return () => void this.#listeners.delete(own);
  }
}
