import type { CompiledQuery, DatabaseConnection, QueryResult } from 'kysely';
import { DatabaseError } from '../../contract/errors.js';
import type { Target } from '../../addon-api.js';
import type { Params } from '../../contract/values/value.js';
import { holdTransaction, type HeldTransaction } from './held-transaction.js';

interface Level extends HeldTransaction {
  savepoint?: string;
}

/** One caller's way to the database. It holds nothing but that caller's transaction. */
export class Connection implements DatabaseConnection {
  /** The open transaction, and then each of its savepoints. */
  readonly #levels: Level[] = [];

  constructor(private readonly db: Target) {}

  get #target(): Target {
    return this.#levels.at(-1)?.tx ?? this.db;
  }

  async executeQuery<R>({ query, sql, parameters }: CompiledQuery): Promise<QueryResult<R>> {
    const params = parameters as Params;
    if (query.kind === 'SelectQueryNode') return { rows: await this.#target.query<R>(sql, params) };
    const { rows, changes, lastInsertRowId } = await this.#target.execute<R>(sql, params);
    // Otherwise the rowid is that of some earlier insert.
    const mayHaveInserted = changes > 0 && ['InsertQueryNode', 'RawNode'].includes(query.kind);
    return {
      rows,
      numAffectedRows: BigInt(changes),
      insertId: mayHaveInserted ? BigInt(lastInsertRowId) : undefined,
    };
  }

  async *streamQuery<R>(compiled: CompiledQuery, chunkSize = 1): AsyncGenerator<QueryResult<R>> {
    const target = this.#target;
    // A cursor reads a committed snapshot, so a transaction or a write has none.
    if (!('iterate' in target) || compiled.query.kind !== 'SelectQueryNode') {
      yield await this.executeQuery<R>(compiled);
      return;
    }
    let rows: R[] = [];
    for await (const row of target.iterate<R>(compiled.sql, compiled.parameters as Params)) {
      if (rows.push(row) < chunkSize) continue;
      yield { rows };
      rows = [];
    }
    if (rows.length > 0) yield { rows };
  }

  async begin(savepoint?: string): Promise<void> {
    this.#levels.push({ ...(await holdTransaction(this.#target)), savepoint });
  }

  commit(): Promise<void> {
    return this.#commitFrom(0);
  }

  rollBack(): Promise<void> {
    return this.#rollBackFrom(0);
  }

  async release(savepoint: string): Promise<void> {
    await this.#commitFrom(this.#depthOf(savepoint));
  }

  /** As in SQL, the savepoint itself stays. */
  async rollBackTo(savepoint: string): Promise<void> {
    await this.#rollBackFrom(this.#depthOf(savepoint));
    await this.begin(savepoint);
  }

  async #commitFrom(depth: number): Promise<void> {
    while (this.#levels.length > depth) {
      // One that fails stays, so that later queries fail too and do not run outside it.
      await this.#levels.at(-1)!.commit();
      this.#levels.pop();
    }
  }

  async #rollBackFrom(depth: number): Promise<void> {
    while (this.#levels.length > depth) await this.#levels.pop()!.rollBack();
  }

  #depthOf(name: string): number {
    const depth = this.#levels.findLastIndex(
      ({ savepoint }) => savepoint?.toLowerCase() === name.toLowerCase(),
    );
    if (depth < 0) throw new DatabaseError('SQLITE_ERROR', `no such savepoint: ${name}`);
    return depth;
  }
}
