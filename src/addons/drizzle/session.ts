import { entityKind } from 'drizzle-orm';
import type {
  ExtractTablesWithRelations,
  Logger,
  Query,
  RelationalSchemaConfig,
} from 'drizzle-orm';
import { SQLiteSession, SQLiteTransaction } from 'drizzle-orm/sqlite-core';
import type { SelectedFieldsOrdered } from 'drizzle-orm/sqlite-core';
import { check, type ExecuteResult, type Target } from '../../addon-api.js';
import type { Dialect } from './dialect.js';
import { PreparedQuery, type Method } from './prepared-query.js';
import { relationalReader } from './row-reader.js';

export type Schema = Record<string, unknown>;

export interface SessionSettings<S extends Schema> {
  dialect: Dialect;
  logger: Logger | undefined;
  relations: RelationalSchemaConfig<ExtractTablesWithRelations<S>> | undefined;
}

/** Its `transaction` is that of its session, and so nests. */
class Transaction<S extends Schema> extends SQLiteTransaction<
  'async',
  ExecuteResult,
  S,
  ExtractTablesWithRelations<S>
> {
  static override readonly [entityKind]: string = 'LiveSqliteTransaction';
}

/** Runs Drizzle's queries on one target. Each transaction has a session of its own. */
export class Session<S extends Schema> extends SQLiteSession<
  'async',
  ExecuteResult,
  S,
  ExtractTablesWithRelations<S>
> {
  static override readonly [entityKind]: string = 'LiveSqliteSession';

  constructor(
    private readonly db: Target,
    private readonly settings: SessionSettings<S>,
  ) {
    super(settings.dialect);
  }

  prepareQuery(
    query: Query,
    fields: SelectedFieldsOrdered | undefined,
    method: Method,
    _isResponseInArrayMode: boolean,
    mapResult?: (rows: unknown[][]) => unknown,
    metadata?: { type: string },
  ): PreparedQuery {
    const { dialect, logger } = this.settings;
    const relational = mapResult && relationalReader(dialect.selectionOf(query)!, mapResult);
    const isRead = relational !== undefined || metadata?.type === 'select';
    return new PreparedQuery(this.db, logger, { query, method, isRead, fields, relational });
  }

  transaction<T>(work: (tx: Transaction<S>) => Promise<T>): Promise<T> {
    const { dialect, relations } = this.settings;
    return this.db.transaction((tx) =>
      work(new Transaction('async', dialect, new Session(tx, this.settings), relations)),
    );
  }

  async batch(queries: readonly object[]): Promise<unknown[]> {
    check(Array.isArray(queries), 'batch takes an array of queries.');
    const prepared = queries.map((query: { prepare?(): unknown } | undefined) => {
      const made = query?.prepare?.();
      check(
        made instanceof PreparedQuery,
        'batch takes whole queries that were built on drizzle(db), and not yet awaited or run.',
      );
      return made;
    });
    const results = await this.db.batch(prepared.map((query) => query.toStatement()));
    return prepared.map((query, index) => query.resultOf(results[index]!));
  }
}
