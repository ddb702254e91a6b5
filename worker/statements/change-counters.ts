import type { Connection } from '../sqlite/connection.js';
import { defineFunction } from '../sqlite/functions.js';

/** Keeps our own writes out of what `changes()` and `total_changes()` say in SQL. */
export class ChangeCounters {
  #ownTotal = 0;
  /** What `changes()` said before our write, for as long as that write is the latest. */
  #hidden: { changes: number; atTotal: number } | undefined;

  constructor(private readonly connection: Connection) {
    defineFunction(connection, { name: 'changes', arity: 0 }, () => this.#changes());
    defineFunction(
      connection,
      { name: 'total_changes', arity: 0 },
      () => connection.totalChanges - this.#ownTotal,
    );
  }

  hide(write: () => void): void {
    const changes = this.#changes();
    const before = this.connection.totalChanges;
    try {
      write();
    } finally {
      this.#hidden = { changes, atTotal: this.connection.totalChanges };
      this.#ownTotal += this.#hidden.atTotal - before;
    }
  }

  /** A write of the application's has ended, though it may have changed no row. */
  reveal(): void {
    this.#hidden = undefined;
  }

  #changes(): number {
    const { changes, totalChanges } = this.connection;
    return this.#hidden?.atTotal === totalChanges ? this.#hidden.changes : changes;
  }
}
