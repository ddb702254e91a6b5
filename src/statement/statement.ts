import { check } from '../check.js';
import { DatabaseError } from '../contract/errors.js';
import type { BoundStatement } from '../contract/protocol.js';
import type { RowMapping } from '../rows/row-mapping.js';
import type { Params } from '../contract/values/value.js';
import { adaptBuilder, type OrmQuery } from './orm-query.js';
import { bindParams, classOf } from './params.js';
import type { PlainStatement } from './plain-statement.js';

/** SQL text, `{ sql, params }`, an `sql` template, or a Drizzle or Kysely query. */
export type Statement = string | StatementObject;

/** A statement that carries its own parameters. */
export type StatementObject = { readonly sql: string; readonly params?: Params } | OrmQuery;

/** What is sent to the worker, and what to make of the rows that come back. */
export interface ReadyStatement {
  statement: BoundStatement;
  mapping?: RowMapping;
}

export function toPlainStatement(statement: Statement): PlainStatement {
  if (typeof statement === 'string') return { sql: statement };
  const given = Object(statement) as PlainStatement & { parameters?: unknown };
  const { sql, parameters } = given;
  // Kysely's `compile` has its own name for them.
  if (typeof sql === 'string')
    return Array.isArray(parameters) ? { sql, params: parameters } : given;
  const adapted = adaptBuilder(given);
  check(
    adapted !== undefined,
    'A statement is a string, { sql, params }, an sql`…` template, or a whole query built with ' +
      `react-live-sqlite/drizzle or react-live-sqlite/kysely, not ${classOf(statement)}.`,
  );
  return adapted;
}

/** Checks a statement and its parameters, and puts them in the form that is sent. */
export function bindStatement(statement: Statement, params?: unknown): ReadyStatement {
  const { sql, params: ownParams, mapping } = toPlainStatement(statement);
  if (params !== undefined && ownParams !== undefined) {
    throw new DatabaseError(
      'INVALID_PARAMETERS',
      'This statement has its own parameters. Pass no others.',
      { sql },
    );
  }
  const given = params === undefined ? ownParams : params;
  return { statement: { sql, params: bindParams(given, sql) }, mapping };
}

/**
 * Whether what follows a statement is the options of its call. Only one that carries its parameters
 * can have them second. Another may well have a parameter named undo.
 */
export function areCallOptions(statement: unknown, second: unknown): boolean {
  return (
    typeof statement !== 'string' &&
    typeof second === 'object' &&
    second !== null &&
    !Array.isArray(second) &&
    Object.keys(second).every(
      (key) =>
        key === 'signal' ||
        (key === 'undo' && !/[:@$]undo\b/.test((statement as { sql: string })?.sql)),
    )
  );
}

/** For the calls that take nothing but text. */
export function checkSqlText(sql: unknown, method: string): string {
  check(typeof sql === 'string', `${method} takes SQL text, not ${classOf(sql)}.`);
  return sql;
}
