import {
  skipToken,
  type DataTag,
  type GetNextPageParamFunction,
  type InfiniteData,
  type QueryFunction,
  type SkipToken,
  type UseQueryOptions as TanStackOptions,
} from '@tanstack/react-query';
import { clientOf } from '../src/client/client.js';
import type { Database, WatchOptions } from '../src/client/database.js';
import type { DatabaseError } from '../src/contract/errors.js';
import type { Builder } from '../src/statement/orm-query.js';
import type { Statement } from '../src/statement/statement.js';
import type { Params, Row } from '../src/contract/values/value.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { readHookArguments } from './bridge/hook-arguments.js';
import { pagesOptions, type PagingOptions } from './bridge/pages.js';
import { statementOptions, type Shape } from './bridge/statement-options.js';

type Key = readonly unknown[];

/** What every hook and `QueryClient` method of TanStack's takes. */
type LiveOptions<Data> = Pick<
  TanStackOptions<Data, DatabaseError>,
  'staleTime' | 'throwOnError'
> & {
  queryKey: DataTag<Key, Data, DatabaseError>;
  queryFn: QueryFunction<Data>;
};

type Skippable<Data> = Omit<LiveOptions<Data>, 'queryFn'> & {
  queryFn: QueryFunction<Data> | SkipToken;
};

/** It names no `queryFn`, whose type differs between TanStack's plain and infinite methods. */
type LivePagesOptions<R, PageParam> = Omit<PagingOptions<R, PageParam>, 'initialPageParam'> & {
  /** No other type suits both the plain methods, which refuse one, and the infinite ones. */
  initialPageParam: never;
  /** Only there for the plain methods to take the type of their result from. */
  initialData?: InfiniteData<R[], PageParam>;
  queryKey: DataTag<Key, InfiniteData<R[], PageParam>, Error>;
  getNextPageParam: GetNextPageParamFunction<PageParam, R[]>;
  gcTime?: number;
};

/**
 * TanStack's options for a statement, for loaders, `useQueries` and `setQueryData`. It is the entry
 * that `useQuery` has for the same statement and `throttleMs`, and is as live.
 */
export function queryOptions<R = Row>(
  db: Database,
  sql: string,
  params?: Params,
  options?: WatchOptions,
): LiveOptions<R[]>;
export function queryOptions<R = Row>(
  db: Database,
  statement: Statement | Builder<R>,
  options?: WatchOptions,
): LiveOptions<R[]>;
export function queryOptions<R = Row>(
  db: Database,
  sql: string | SkipToken,
  params?: Params,
  options?: WatchOptions,
): Skippable<R[]>;
export function queryOptions<R = Row>(
  db: Database,
  statement: Statement | Builder<R> | SkipToken,
  options?: WatchOptions,
): Skippable<R[]>;
// `ReturnType` reads the last overload, and its result must suit `useSuspenseQuery`.
export function queryOptions<R = Row>(
  db: Database,
  statement: Statement | Builder<R>,
  options?: WatchOptions,
): LiveOptions<R[]>;
export function queryOptions(db: Database, ...args: unknown[]): unknown {
  return optionsOf('queryOptions', db, 'rows', args);
}

/** Like `queryOptions`, for the entry of `useQueryOne`. */
export function queryOneOptions<R = Row>(
  db: Database,
  sql: string,
  params?: Params,
  options?: WatchOptions,
): LiveOptions<R | null>;
export function queryOneOptions<R = Row>(
  db: Database,
  statement: Statement | Builder<R>,
  options?: WatchOptions,
): LiveOptions<R | null>;
export function queryOneOptions<R = Row>(
  db: Database,
  sql: string | SkipToken,
  params?: Params,
  options?: WatchOptions,
): Skippable<R | null>;
export function queryOneOptions<R = Row>(
  db: Database,
  statement: Statement | Builder<R> | SkipToken,
  options?: WatchOptions,
): Skippable<R | null>;
export function queryOneOptions(db: Database, ...args: unknown[]): unknown {
  return optionsOf('queryOneOptions', db, 'row', args);
}

function optionsOf(owner: string, db: Database, shape: Shape, args: unknown[]): unknown {
  const { statement, options } = readHookArguments(args);
  const { throttleMs, ...others }: WatchOptions = options ?? {};
  const entry = statementOptions(clientOf(db), shape, statement, { throttleMs });
  // Without a statement, its key would be that of one that is not valid.
  if (statement === skipToken) return { ...entry, queryKey: [...entry.queryKey, 'skipped'] };
  if (IS_DEVELOPMENT && Object.keys(others).length > 0) {
    console.warn(
      `react-live-sqlite: ${owner} takes no option but throttleMs, and ignores the others. Write { ...${owner}(…), enabled }.`,
    );
  }
  return entry;
}

/**
 * TanStack's options for a list's pages, for loaders. It is the entry that `useInfiniteQuery` has for
 * the same functions, and can itself be passed to that hook.
 */
export function infiniteQueryOptions<R = Row, PageParam = number>(
  db: Database,
  options: PagingOptions<R, PageParam> & { gcTime?: number },
): LivePagesOptions<R, PageParam>;
export function infiniteQueryOptions(
  db: Database,
  options: PagingOptions<unknown, unknown>,
): unknown {
  const { keepMs, ...entry } = pagesOptions('infiniteQueryOptions', clientOf(db), options);
  // The hook must find the `gcTime` that was given, and not the one that is meant for TanStack.
  return { ...entry, gcTime: keepMs };
}
