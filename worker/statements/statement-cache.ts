import type { DatabaseStats } from '../../src/contract/protocol.js';
import type { Connection } from '../sqlite/connection.js';
import { compileOne, type Compiled } from './compile.js';

/** Keeps the most recently used reads and writes prepared, by their SQL text. */
export class StatementCache {
  // A Map iterates in insertion order, so the first entry is the least recently used.
  readonly #statements = new Map<string, Compiled>();
  readonly #branches: StatementCache[] = [];
  #newest: string | undefined;
  #inUse: Compiled | undefined;
  #hits = 0;
  #misses = 0;

  constructor(
    private readonly connection: Connection,
    private readonly capacity: number,
  ) {}

  /** Lends a statement to `work`. It is not finalized meanwhile, even if the cache is cleared. */
  use<T>(sql: string, work: (statement: Compiled) => T): T {
    const cached = this.#statements.get(sql);
    const statement = cached ?? compileOne(this.connection, sql);

    const { kind, pragma } = statement;
    const canBeKept = kind === 'write' || (kind === 'read' && !pragma);
    if (cached) this.#hits++;
    else if (canBeKept) this.#misses++;
    const isKept = canBeKept && this.capacity > 0;
    if (isKept && (!cached || sql !== this.#newest)) this.#keep(sql, statement);
    this.#inUse = statement;
    try {
      return work(statement);
    } finally {
      this.#inUse = undefined;
      if (this.#statements.get(sql) === statement) statement.raw.freeLargeValues();
      else statement.raw.finalize();
    }
  }

  /** A statement's columns, write set and region hold only for the schema that it was made for. */
  clear(): void {
    for (const statement of this.#statements.values()) {
      if (statement !== this.#inUse) statement.raw.finalize();
    }
    this.#statements.clear();
    for (const branch of this.#branches) branch.clear();
  }

  /** A cache for statements of our own, which crowd out none here. It is cleared with this one. */
  branch(capacity: number): StatementCache {
    const branch = new StatementCache(this.connection, capacity);
    this.#branches.push(branch);
    return branch;
  }

  stats(): DatabaseStats['statementCache'] {
    const { capacity } = this;
    return { size: this.#statements.size, capacity, hits: this.#hits, misses: this.#misses };
  }

  #keep(sql: string, statement: Compiled): void {
    this.#statements.delete(sql);
    this.#statements.set(sql, statement);
    this.#newest = sql;
    if (this.#statements.size <= this.capacity) return;
    const [oldestSql, oldest] = this.#statements.entries().next().value!;
    this.#statements.delete(oldestSql);
    oldest.raw.finalize();
  }
}
