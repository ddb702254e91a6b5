import type { DefinedUseQueryResult, SkipToken, UseQueryResult } from '@tanstack/react-query';
import type { WatchOptions } from '../src/client/database.js';
import type { DatabaseError } from '../src/contract/errors.js';
import type { Builder } from '../src/statement/orm-query.js';
import type { Statement, StatementObject } from '../src/statement/statement.js';
import type { Row } from '../src/contract/values/value.js';
import type { HookParams, NoOptions } from './bridge/hook-arguments.js';
import type { UseQueryOptions, WithInitialData } from './bridge/live-options.js';
import type { WithSchema } from './bridge/row-schema.js';
import { useObserver } from './bridge/use-observer.js';
import { useStatementOptions } from './bridge/use-statement-options.js';

type Options<R, Selected> = UseQueryOptions<R[], Selected> & WithSchema<R> & WatchOptions;

/** The rows of a query, kept up to date. */
export function useQuery<R = Row, Selected = R[]>(
  sql: string | SkipToken,
  params: HookParams | undefined,
  options: Options<R, Selected> & WithInitialData<R[]>,
): DefinedUseQueryResult<Selected, DatabaseError>;
export function useQuery<R = Row, Selected = R[]>(
  statement: StatementObject | Builder<R> | SkipToken,
  options: Options<R, Selected> & WithInitialData<R[]>,
): DefinedUseQueryResult<Selected, DatabaseError>;
export function useQuery<R = Row, Selected = R[]>(
  statement: StatementObject | Builder<R> | SkipToken,
  options?: Options<R, Selected>,
): UseQueryResult<Selected, DatabaseError>;
export function useQuery<R = Row, Selected = R[], Text extends string = string>(
  sql: Text | SkipToken,
  params?: HookParams & NoOptions<Text>,
  options?: Options<R, Selected>,
): UseQueryResult<Selected, DatabaseError>;
export function useQuery<R = Row>(
  statement: Statement | SkipToken,
): UseQueryResult<R[], DatabaseError>;
export function useQuery(...args: unknown[]): UseQueryResult {
  return useObserver(useStatementOptions('useQuery', 'rows', args));
}
