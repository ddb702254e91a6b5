import type { Connection } from '../sqlite/connection.js';
import { defineFunction } from '../sqlite/functions.js';

/** Keeps our own writes, and those that will be run again, out of what `changes()` and `total_changes()` say in SQL. */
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

  /** Gives a function that sets them, and `last_insert_rowid()`, back to what they say now. */
  mark(): () => void {
    const { connection } = this;
    const { lastInsertRowId } = connection;
    const changes = this.#changes();
    const total = connection.totalChanges - this.#ownTotal;
    return () => {
      connection.lastInsertRowId = lastInsertRowId;
      this.#hidden = { changes, atTotal: connection.totalChanges };
      this.#ownTotal = connection.totalChanges - total;
    };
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
