import type {
  DataTag,
  QueryFunction,
  UseQueryOptions as TanStackOptions,
} from '@tanstack/react-query';
import { clientOf } from '../src/client/client.js';
import type { Database } from '../src/client/database.js';
import type { DatabaseError } from '../src/contract/errors.js';
import type { Builder } from '../src/statement/orm-query.js';
import type { Statement } from '../src/statement/statement.js';
import type { Params, Row } from '../src/contract/values/value.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { readHookArguments } from './bridge/hook-arguments.js';
import { statementOptions } from './bridge/statement-options.js';

type Key = readonly unknown[];

/** What every hook and `QueryClient` method of TanStack's takes. */
type LiveOptions<Data> = Pick<
  TanStackOptions<Data, DatabaseError>,
  'staleTime' | 'throwOnError'
> & {
  queryKey: DataTag<Key, Data, DatabaseError>;
  queryFn: QueryFunction<Data>;
};

/**
 * TanStack's options for a statement, for loaders, `useQueries` and `setQueryData`. It is the entry
 * that `useQuery` has for the same statement, and is as live.
 */
export function queryOptions<R = Row>(db: Database, sql: string, params?: Params): LiveOptions<R[]>;
export function queryOptions<R = Row>(
  db: Database,
  statement: Statement | Builder<R>,
): LiveOptions<R[]>;
export function queryOptions(db: Database, ...args: unknown[]): unknown {
  const { statement, options } = readHookArguments(args);
  if (IS_DEVELOPMENT && options !== undefined) {
    console.warn(
      'react-live-sqlite: queryOptions takes no options, and ignores them. Write { ...queryOptions(…), enabled }.',
    );
  }
  return statementOptions(clientOf(db), 'rows', statement);
}
