import type { Connection } from '../sqlite/connection.js';
import { Report } from '../tracking/report.js';
import type { Tracker } from '../tracking/tracker.js';
import type { StatementCache } from './statement-cache.js';

/**
 * The open transaction and its savepoints, each with a report of what it changed. A level that
 * is rolled back takes its report with it, so only committed changes are ever told.
 */
export class TransactionStack {
  #reports = [new Report()];
  #schemaChanged = false;

  constructor(
    private readonly connection: Connection,
    private readonly cache: StatementCache,
    private readonly tracker: Tracker,
  ) {}

  /** The report of the innermost level. */
  get report(): Report {
    return this.#reports.at(-1)!;
  }

  /** The number of open savepoints. */
  get depth(): number {
    return this.#reports.length - 1;
  }

  /** This outlives a rollback, since a pragma's effect does. */
  get schemaChanged(): boolean {
    return this.#schemaChanged;
  }

  begin(): void {
    this.connection.run('BEGIN');
  }

  savepoint(): void {
    this.connection.run('SAVEPOINT level');
    this.#reports.push(new Report());
  }

  /** Keeps the work of the savepoints above `depth`. */
  releaseTo(depth: number): void {
    while (this.depth > depth) {
      this.connection.run('RELEASE level');
      const released = this.#reports.pop()!;
      this.report.addTablesOf(released);
    }
  }

  /** Undoes the work of the savepoints above `depth`. */
  rollBackTo(depth: number): void {
    while (this.depth > depth) {
      this.#reports.pop();
      // Some errors make SQLite roll back the whole transaction by itself.
      if (!this.connection.inTransaction) continue;
      this.connection.run('ROLLBACK TO level');
      this.connection.run('RELEASE level');
      this.tracker.noteRollBack();
    }
    if (this.#schemaChanged) this.forgetSchema();
  }

  /** Commits, if a transaction is open. If that throws, the caller must roll back. */
  commit(): Report {
    this.releaseTo(0);
    if (this.connection.inTransaction) this.connection.run('COMMIT');
    return this.#end(this.report);
  }

  rollBack(): Report {
    if (this.connection.inTransaction) this.connection.run('ROLLBACK');
    if (this.#schemaChanged) this.forgetSchema();
    return this.#end(new Report());
  }

  /** Runs something after which statements may compile differently. */
  changeSchema<T>(change: () => T): T {
    this.#schemaChanged = true;
    this.tracker.suspend();
    try {
      return change();
    } finally {
      this.forgetSchema();
    }
  }

  forgetSchema(): void {
    this.cache.clear();
    this.tracker.forgetSchema();
  }

  #end(report: Report): Report {
    report.schemaChanged = this.#schemaChanged;
    this.#schemaChanged = false;
    this.#reports = [new Report()];
    return report;
  }
}
