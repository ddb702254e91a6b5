import { entityKind, fillPlaceholders, is, Param, Placeholder } from 'drizzle-orm';
import type { Logger, Query } from 'drizzle-orm';
import { SQLitePreparedQuery, type PreparedQueryConfig } from 'drizzle-orm/sqlite-core';
import type { SelectedFieldsOrdered } from 'drizzle-orm/sqlite-core';
import {
  ADAPT,
  check,
  type Adaptable,
  type ExecuteResult,
  type PlainStatement,
  type Queryable,
} from '../../addon-api.js';
import type { Params } from '../../contract/values/value.js';
import { fieldsReader, liveMappingOf, mappingOf, valuesReader } from './row-reader.js';
import type { RowReader } from './row-reader.js';

export type Method = 'run' | 'all' | 'get' | 'values';

type Placeholders = Record<string, unknown>;

export interface QueryPlan {
  query: Query;
  /** What `execute` stands for. */
  method: Method;
  /** Known to write nothing. Raw SQL is not. */
  isRead: boolean;
  fields: SelectedFieldsOrdered | undefined;
  relational: RowReader | undefined;
}

/** It holds nothing in the worker, whose cache of statements goes by their text. */
export class PreparedQuery
  extends SQLitePreparedQuery<PreparedQueryConfig & { type: 'async' }>
  implements Adaptable
{
  static override readonly [entityKind]: string = 'LiveSqlitePreparedQuery';
  /** A select sets this after it has made the query. */
  declare joinsNotNullableMap: Record<string, boolean> | undefined;

  constructor(
    private readonly db: Queryable,
    private readonly logger: Logger | undefined,
    private readonly plan: QueryPlan,
  ) {
    super('async', plan.method === 'values' ? 'all' : plan.method, plan.query);
  }

  async run(placeholders?: Placeholders): Promise<ExecuteResult> {
    return this.db.execute(this.#statementFor('run', placeholders));
  }

  // A relational query has one result, whichever of these two asks for it.
  all(placeholders?: Placeholders): Promise<unknown> {
    return this.#read(this.plan.relational ? this.plan.method : 'all', placeholders);
  }

  get(placeholders?: Placeholders): Promise<unknown> {
    return this.#read(this.plan.relational ? this.plan.method : 'get', placeholders);
  }

  values(placeholders?: Placeholders): Promise<unknown> {
    return this.#read('values', placeholders);
  }

  /** What `execute` would send, for a batch. */
  toStatement(): PlainStatement {
    return this.#statementFor(this.plan.method);
  }

  /** What `execute` would give, from a batch. */
  resultOf(result: ExecuteResult): unknown {
    const { method } = this.plan;
    if (method === 'run') return result;
    return method === 'get' ? result.rows[0] : result.rows;
  }

  /** It is called in each render, and so logs nothing. */
  [ADAPT](): PlainStatement {
    const { sql, params } = this.query;
    check(
      !params.some((param) => is(param, Placeholder) || is(param, Param)),
      'Only a prepared query can fill a placeholder. Put the value itself in this query.',
    );
    const reader = this.#readerFor(this.plan.method);
    return { sql, params: params as Params, mapping: reader && liveMappingOf(reader) };
  }

  async #read(method: Method, placeholders?: Placeholders): Promise<unknown> {
    const statement = this.#statementFor(method, placeholders);
    if (this.plan.isRead) {
      if (method !== 'get') return this.db.query(statement);
      return (await this.db.queryOne(statement)) ?? undefined;
    }
    const { rows } = await this.db.execute(statement);
    return method === 'get' ? rows[0] : rows;
  }

  #statementFor(method: Method, placeholders: Placeholders = {}): PlainStatement {
    const { sql } = this.query;
    const params = fillPlaceholders(this.query.params, placeholders);
    this.logger?.logQuery(sql, params);
    const reader = this.#readerFor(method);
    return { sql, params: params as Params, mapping: reader && mappingOf(reader) };
  }

  #readerFor(method: Method): RowReader | undefined {
    if (method === 'run') return undefined;
    if (method === 'values') return valuesReader;
    const { fields, relational } = this.plan;
    return fields ? fieldsReader(fields, this.joinsNotNullableMap) : relational;
  }
}
