import {
  createTableRelationsHelpers,
  DefaultLogger,
  entityKind,
  extractTablesRelationalConfig,
  type DrizzleConfig,
  type ExtractTablesWithRelations,
  type RelationalSchemaConfig,
  type SQL,
  type SQLWrapper,
} from 'drizzle-orm';
import type { BatchItem, BatchResponse } from 'drizzle-orm/batch';
import { BaseSQLiteDatabase, type DBResult } from 'drizzle-orm/sqlite-core';
import {
  check,
  checkTarget,
  warnOfUnknown,
  type ExecuteResult,
  type Target,
} from '../../addon-api.js';
import { mendBlobColumns } from './blob-columns.js';
import { Dialect } from './dialect.js';
import { Session, type Schema, type SessionSettings } from './session.js';

// So that a search index's `highlight` and `snippet` can be selected.
declare module '../../statement/drizzle-types.js' {
  interface DrizzleTypes {
    text: SQL<string>;
    aliasedText: SQL.Aliased<string>;
  }
}

/** Drizzle over a database, or over one of its transactions. */
export function drizzle<S extends Schema = Record<string, never>>(
  db: Target,
  config: Omit<DrizzleConfig<S>, 'cache'> = {},
): LiveSqliteDatabase<S> {
  checkTarget(db, 'drizzle');
  check(
    !(config as DrizzleConfig<S>).cache,
    "Drizzle's cache would miss writes from other tabs. Leave it out: live queries are cached.",
  );
  warnOfUnknown('drizzle', config, ['casing', 'logger', 'schema', 'cache']);
  mendBlobColumns();
  const { casing, logger, schema } = config;
  return new LiveSqliteDatabase(db, {
    dialect: new Dialect({ casing }),
    logger: logger === true ? new DefaultLogger() : logger || undefined,
    relations: schema && relationsOf(schema),
  });
}

function relationsOf<S extends Schema>(
  fullSchema: S,
): RelationalSchemaConfig<ExtractTablesWithRelations<S>> {
  const { tables, tableNamesMap } = extractTablesRelationalConfig<ExtractTablesWithRelations<S>>(
    fullSchema,
    createTableRelationsHelpers,
  );
  return { fullSchema, schema: tables, tableNamesMap };
}

/** What `drizzle` returns. */
export class LiveSqliteDatabase<
  S extends Schema = Record<string, never>,
> extends BaseSQLiteDatabase<'async', ExecuteResult, S> {
  static override readonly [entityKind]: string = 'LiveSqliteDatabase';
  readonly #session: Session<S>;

  /** @internal */
  constructor(db: Target, settings: SessionSettings<S>) {
    const session = new Session(db, settings);
    super('async', settings.dialect, session, settings.relations);
    this.#session = session;
  }

  /** Runs several queries in one round trip, all or nothing. */
  batch<const Queries extends readonly BatchItem<'sqlite'>[]>(
    queries: Queries,
  ): Promise<BatchResponse<Queries>> {
    return this.#session.batch(queries) as Promise<BatchResponse<Queries>>;
  }

  override run(query: SQLWrapper | string): DBResult<'async', ExecuteResult> {
    return this.#preparable(super.run(query));
  }

  override all<T = unknown>(query: SQLWrapper | string): DBResult<'async', T[]> {
    return this.#preparable(super.all<T>(query));
  }

  override get<T = unknown>(query: SQLWrapper | string): DBResult<'async', T> {
    return this.#preparable(super.get<T>(query));
  }

  override values<T extends unknown[] = unknown[]>(
    query: SQLWrapper | string,
  ): DBResult<'async', T[]> {
    return this.#preparable(super.values<T>(query));
  }

  /** Raw SQL lacks the `prepare` through which the hooks and `batch` take every other query. */
  #preparable<T>(raw: DBResult<'async', T>): DBResult<'async', T> {
    return Object.assign(raw, {
      prepare: () => {
        const { method, ...query } = raw.getQuery();
        return this.#session.prepareQuery(query, undefined, method, false);
      },
    });
  }
}
