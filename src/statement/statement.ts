import { DatabaseError } from '../errors.js';
import type { BoundStatement } from '../protocol.js';
import type { Params } from '../values/value.js';
import { bindParams, classOf } from './params.js';

/** SQL text, `{ sql, params }`, or an `sql` template. */
export type Statement = string | { readonly sql: string; readonly params?: Params };

/** Checks a statement and its parameters, and puts them in the form that is sent. */
export function bindStatement(statement: Statement, params?: unknown): BoundStatement {
  if (typeof statement === 'string') {
    return { sql: statement, params: bindParams(params, statement) };
  }
  if (typeof statement?.sql !== 'string') {
    throw new DatabaseError(
      'INVALID_ARGUMENT',
      `A statement is a string, { sql, params } or an sql\`…\` template, not ${classOf(statement)}.`,
    );
  }
  const { sql } = statement;
  if (params !== undefined && statement.params !== undefined) {
    throw new DatabaseError(
      'INVALID_PARAMETERS',
      'This statement has its own parameters. Do not pass more beside it.',
      { sql },
    );
  }
  return { sql, params: bindParams(params ?? statement.params, sql) };
}

/** For the calls that take nothing but text. */
export function checkSqlText(sql: unknown, method: string): string {
  if (typeof sql === 'string') return sql;
  throw new DatabaseError('INVALID_ARGUMENT', `${method} takes SQL text, not ${classOf(sql)}.`);
}
