import type { UseQueryResult } from '@tanstack/react-query';
import type { DatabaseError } from '../src/errors.js';
import type { Statement } from '../src/statement/statement.js';
import type { Row } from '../src/values/value.js';
import type { HookParams } from './bridge/hook-arguments.js';
import type { UseQueryOptions } from './bridge/query-options.js';
import { useStatement } from './bridge/use-statement.js';

/** The rows of a query, kept up to date. */
export function useQuery<R = Row, Selected = R[]>(
  sql: string,
  params?: HookParams,
  options?: UseQueryOptions<R[], Selected>,
): UseQueryResult<Selected, DatabaseError>;
export function useQuery<R = Row, Selected = R[]>(
  statement: Exclude<Statement, string>,
  options?: UseQueryOptions<R[], Selected>,
): UseQueryResult<Selected, DatabaseError>;
export function useQuery<R = Row>(statement: Statement): UseQueryResult<R[], DatabaseError>;
export function useQuery(...args: unknown[]): UseQueryResult {
  return useStatement('rows', args);
}
