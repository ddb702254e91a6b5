import { skipToken, type UseSuspenseQueryResult } from '@tanstack/react-query';
import { check } from '../src/check.js';
import type { WatchOptions } from '../src/client/database.js';
import type { DatabaseError } from '../src/contract/errors.js';
import type { Builder } from '../src/statement/orm-query.js';
import type { Statement, StatementObject } from '../src/statement/statement.js';
import type { Params, Row } from '../src/contract/values/value.js';
import type { NoOptions } from './bridge/hook-arguments.js';
import type { UseQueryOptions } from './bridge/live-options.js';
import type { WithSchema } from './bridge/row-schema.js';
import { suspend } from './bridge/suspend.js';
import { useObserver } from './bridge/use-observer.js';
import { useStatementOptions } from './bridge/use-statement-options.js';

type Options<R, Selected> = WithSchema<R> &
  WatchOptions &
  Omit<UseQueryOptions<R[], Selected>, 'enabled' | 'placeholderData' | 'throwOnError'>;

const ALWAYS = { enabled: true, placeholderData: undefined, throwOnError: true };

/** Like `useQuery`, but it suspends until the first result, and throws to an error boundary. */
export function useSuspenseQuery<R = Row, Selected = R[], Text extends string = string>(
  sql: Text,
  params?: Params & NoOptions<Text>,
  options?: Options<R, Selected>,
): UseSuspenseQueryResult<Selected, DatabaseError>;
export function useSuspenseQuery<R = Row, Selected = R[]>(
  statement: StatementObject | Builder<R>,
  options?: Options<R, Selected>,
): UseSuspenseQueryResult<Selected, DatabaseError>;
export function useSuspenseQuery<R = Row>(
  statement: Statement,
): UseSuspenseQueryResult<R[], DatabaseError>;
export function useSuspenseQuery(...args: unknown[]): unknown {
  check(
    args[0] !== skipToken,
    'useSuspenseQuery always has data, so it cannot be skipped. Use useQuery.',
  );
  return useObserver(
    { ...useStatementOptions('useSuspenseQuery', 'rows', args), ...ALWAYS },
    { suspend },
  );
}
