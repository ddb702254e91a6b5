import type {
  DefinedUseInfiniteQueryResult,
  DistributiveOmit,
  InfiniteData,
  UseInfiniteQueryResult,
} from '@tanstack/react-query';
import { check } from '../src/check.js';
import { encodeValue } from '../src/statement/encode-value.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import type { Row } from '../src/contract/values/value.js';
import { keyPartsOf, queryKeyOf } from './bridge/cache/query-key.js';
import { PagesObserver, pagesSource, type Paging } from './bridge/pages.js';
import {
  liveQueryOptions,
  type UseQueryOptions,
  type WithInitialData,
} from './bridge/live-options.js';
import { QUERY_OPTIONS } from './bridge/option-names.js';
import { plainOrUndefined } from './bridge/statement-options.js';
import { useObserver } from './bridge/use-observer.js';
import { useProvided } from './provider/context.js';

type Options<R, PageParam, Selected> = Paging<R, PageParam> &
  UseQueryOptions<InfiniteData<R[], PageParam>, Selected, Error>;

const OPTIONS = /* @__PURE__ */ QUERY_OPTIONS.concat(
  'query',
  'initialPageParam',
  'getNextPageParam',
  'getPreviousPageParam',
);

/** Pages load forwards only. */
type Forwards<Result> = DistributiveOmit<
  Result,
  Extract<keyof Result, `${string}PreviousPage${string}`>
>;

/** Pages of rows, kept up to date. All the loaded pages are always from one commit. */
export function useInfiniteQuery<
  R = Row,
  PageParam = number,
  Selected = InfiniteData<R[], PageParam>,
>(
  options: Options<R, PageParam, Selected> & WithInitialData<InfiniteData<R[], PageParam>>,
): Forwards<DefinedUseInfiniteQueryResult<Selected>>;
export function useInfiniteQuery<
  R = Row,
  PageParam = number,
  Selected = InfiniteData<R[], PageParam>,
>(options: Options<R, PageParam, Selected>): Forwards<UseInfiniteQueryResult<Selected>>;
export function useInfiniteQuery(options: Paging<unknown, unknown>): unknown {
  check(
    typeof options?.query === 'function' && typeof options.getNextPageParam === 'function',
    'useInfiniteQuery takes { query, initialPageParam, getNextPageParam }.',
  );
  if (IS_DEVELOPMENT) warnOfUnknown('useInfiniteQuery', options, OPTIONS);
  const { client } = useProvided();
  const { query, initialPageParam, getNextPageParam } = options;
  const first = plainOrUndefined(() => query(initialPageParam));
  // Two lists can begin alike, and go on differently.
  const paging = [encodeValue(initialPageParam), String(query), String(getNextPageParam)];
  const key = queryKeyOf(client, 'pages', [...keyPartsOf(first), ...paging]);
  return useObserver(liveQueryOptions(key, pagesSource(client), options), {
    Observer: PagesObserver,
  });
}
