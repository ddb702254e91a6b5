import type { BuildRelationalQueryResult, Query, SQL } from 'drizzle-orm';
import { SQLiteAsyncDialect } from 'drizzle-orm/sqlite-core';

export type RelationalSelection = BuildRelationalQueryResult['selection'];

/**
 * Remembers what each relational query selects. A driver is given only a function that maps the
 * rows, and two of those cannot be compared.
 */
export class Dialect extends SQLiteAsyncDialect {
  readonly #selections = new WeakMap<object, RelationalSelection>();

  override buildRelationalQuery(
    ...args: Parameters<SQLiteAsyncDialect['buildRelationalQuery']>
  ): ReturnType<SQLiteAsyncDialect['buildRelationalQuery']> {
    const built = super.buildRelationalQuery(...args);
    this.#selections.set(built.sql, built.selection);
    return built;
  }

  override sqlToQuery(sql: SQL, invokeSource?: 'indexes'): Query {
    const query = super.sqlToQuery(sql, invokeSource);
    const selection = this.#selections.get(sql);
    if (selection) this.#selections.set(query, selection);
    return query;
  }

  selectionOf(query: Query): RelationalSelection | undefined {
    return this.#selections.get(query);
  }
}
