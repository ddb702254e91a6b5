// A live infinite query: one callback that reads every loaded page, from the first on.

import type {
  FetchNextPageOptions,
  GetNextPageParamFunction,
  InfiniteData,
  Query,
  QueryObserverOptions,
  QueryObserverResult,
} from '@tanstack/react-query';
import type { Client } from '../../src/client/client.js';
import { LiveCallback } from '../../src/snapshot/live-callback.js';
import type { Snapshot } from '../../src/client/database.js';
import type { Builder } from '../../src/statement/orm-query.js';
import type { Statement } from '../../src/statement/statement.js';
import type { LiveSource } from './cache/live-entry.js';
import { LiveObserver } from './live-observer.js';

export interface Paging<R, PageParam> {
  /** The statement that reads one page. */
  query: (pageParam: PageParam) => Statement | Builder<R>;
  initialPageParam: PageParam;
  /** Return null or undefined after the last page. */
  getNextPageParam: GetNextPageParamFunction<PageParam, R[]>;
}

type AnyPaging = Paging<unknown, unknown>;
type Pages = InfiniteData<unknown[]>;

export function pagesSource(client: Client): LiveSource {
  return (listener, query) => {
    let wanted = 1;
    // The entry's options are those of the latest render.
    const read = (tx: Snapshot): Promise<Pages> =>
      readPages(tx, query.options as AnyPaging, wanted);
    const live = new LiveCallback(client, read, listener);
    return {
      started: live.started,
      stop: () => live.stop(),
      refresh() {
        if (!query.state.fetchMeta?.fetchMore) return live.refresh();
        const shown = (query.state.data as Pages | undefined)?.pages.length;
        if (shown !== undefined) wanted = shown + 1;
        return live.rerun();
      },
    };
  };
}

/** Each page's parameter comes from the page before as it is now, so they always join up. */
async function readPages(tx: Snapshot, paging: AnyPaging, count: number): Promise<Pages> {
  const data: Pages = { pages: [], pageParams: [] };
  let pageParam = paging.initialPageParam;
  do {
    data.pages.push(await tx.query(paging.query(pageParam)));
    data.pageParams.push(pageParam);
    // After the last page too, so that what it throws is the query's error.
    pageParam = nextPageParam(paging, data);
  } while (data.pages.length < count && pageParam != null);
  return data;
}

function hasNextPage(paging: AnyPaging, data: Pages | undefined): boolean {
  try {
    return !!data?.pages.length && nextPageParam(paging, data) != null;
  } catch {
    return false; // This runs while the cache tells its observers, where nothing may throw.
  }
}

function nextPageParam({ getNextPageParam }: AnyPaging, { pages, pageParams }: Pages): unknown {
  return getNextPageParam(pages.at(-1)!, pages, pageParams.at(-1), pageParams);
}

/** TanStack's own infinite observer would fetch page by page, each from another commit. */
export class PagesObserver extends LiveObserver {
  // A method, since the base class makes its first result before this class has any fields.
  fetchNextPage(options?: FetchNextPageOptions): Promise<QueryObserverResult> {
    return this.fetch({ ...options, meta: { fetchMore: { direction: 'forward' } } });
  }

  protected override bindMethods(): void {
    super.bindMethods();
    this.fetchNextPage = this.fetchNextPage.bind(this);
  }

  protected override createResult(
    query: Query,
    options: QueryObserverOptions,
  ): QueryObserverResult {
    const result = super.createResult(query, options);
    const { data, status, fetchMeta } = query.state;
    const isNextPage = fetchMeta?.fetchMore !== undefined;
    return Object.assign(result, {
      fetchNextPage: this.fetchNextPage,
      hasNextPage: hasNextPage(options as never, data as Pages | undefined),
      isFetchingNextPage: result.isFetching && isNextPage,
      isFetchNextPageError: status === 'error' && isNextPage,
      isRefetching: result.isRefetching && !isNextPage,
    });
  }
}
