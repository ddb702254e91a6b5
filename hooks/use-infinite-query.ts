import type {
  DefinedUseInfiniteQueryResult,
  DistributiveOmit,
  InfiniteData,
  UseInfiniteQueryResult,
} from '@tanstack/react-query';
import type { Row } from '../src/contract/values/value.js';
import type { UseQueryOptions, WithInitialData } from './bridge/live-options.js';
import { PagesObserver, pagesOptions, type PagingOptions } from './bridge/pages.js';
import { useObserver } from './bridge/use-observer.js';
import { useProvided } from './provider/context.js';

type Options<R, PageParam, Selected> = PagingOptions<R, PageParam> &
  UseQueryOptions<InfiniteData<R[], PageParam>, Selected, Error>;

interface NoWayBack {
  getPreviousPageParam?: undefined;
}

/** The result of a list that has no way back. */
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
  options: Options<R, PageParam, Selected> &
    WithInitialData<InfiniteData<R[], PageParam>> &
    NoWayBack,
): Forwards<DefinedUseInfiniteQueryResult<Selected>>;
export function useInfiniteQuery<
  R = Row,
  PageParam = number,
  Selected = InfiniteData<R[], PageParam>,
>(
  options: Options<R, PageParam, Selected> & WithInitialData<InfiniteData<R[], PageParam>>,
): DefinedUseInfiniteQueryResult<Selected>;
export function useInfiniteQuery<
  R = Row,
  PageParam = number,
  Selected = InfiniteData<R[], PageParam>,
>(options: Options<R, PageParam, Selected> & NoWayBack): Forwards<UseInfiniteQueryResult<Selected>>;
export function useInfiniteQuery<
  R = Row,
  PageParam = number,
  Selected = InfiniteData<R[], PageParam>,
>(options: Options<R, PageParam, Selected>): UseInfiniteQueryResult<Selected>;
export function useInfiniteQuery(options: PagingOptions<unknown, unknown>): unknown {
  const { client } = useProvided();
  return useObserver(pagesOptions('useInfiniteQuery', client, options), {
    Observer: PagesObserver,
  });
}
