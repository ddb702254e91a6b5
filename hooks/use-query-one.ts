import type { UseQueryResult } from '@tanstack/react-query';
import type { DatabaseError } from '../src/errors.js';
import type { Statement } from '../src/statement/statement.js';
import type { Row } from '../src/values/value.js';
import type { HookParams } from './bridge/hook-arguments.js';
import type { UseQueryOptions } from './bridge/query-options.js';
import { useStatement } from './bridge/use-statement.js';

/** The first row of a query, or null, kept up to date. */
export function useQueryOne<R = Row, Selected = R | null>(
  sql: string,
  params?: HookParams,
  options?: UseQueryOptions<R | null, Selected>,
): UseQueryResult<Selected, DatabaseError>;
export function useQueryOne<R = Row, Selected = R | null>(
  statement: Exclude<Statement, string>,
  options?: UseQueryOptions<R | null, Selected>,
): UseQueryResult<Selected, DatabaseError>;
export function useQueryOne<R = Row>(statement: Statement): UseQueryResult<R | null, DatabaseError>;
export function useQueryOne(...args: unknown[]): UseQueryResult {
  return useStatement('row', args);
}
