// A live infinite query: one callback that reads every loaded page.

import {
  skipToken,
  type FetchNextPageOptions,
  type FetchPreviousPageOptions,
  type Query,
  type QueryFunction,
  type QueryFunctionContext,
  type QueryObserverOptions,
  type QueryObserverResult,
  type SkipToken,
} from '@tanstack/react-query';
import { check } from '../../src/check.js';
import type { Client } from '../../src/client/client.js';
import { LiveCallback } from '../../src/snapshot/live-callback.js';
import { encodeValue } from '../../src/statement/encode-value.js';
import { warnOfUnknown } from '../../src/unknown-options.js';
import type { LiveSource } from './cache/live-entry.js';
import { keyPartsOf, queryKeyOf } from './cache/query-key.js';
import { IS_DEVELOPMENT } from './development.js';
import { LiveObserver } from './live-observer.js';
import { liveQueryOptions, type EntryOptions } from './live-options.js';
import { PAGES_OPTIONS } from './option-names.js';
import {
  extended,
  paramBeyondOrNone,
  readWindow,
  type AnyPaging,
  type Direction,
  type Pages,
  type PageWindow,
  type Paging,
  type Reading,
} from './page-window.js';
import { plainOrUndefined } from './statement-options.js';
import { renderWithRows } from './tell-react.js';

/** A list pages in at least one direction. */
export type PagingOptions<R, PageParam> = Omit<Paging<R, PageParam>, 'query'> & {
  /** The statement that reads one page, or `skipToken` for none yet. */
  query: Paging<R, PageParam>['query'] | SkipToken;
} & ({ getNextPageParam: unknown } | { getPreviousPageParam: unknown });

const noPage = (): undefined => undefined;

/** The options of the cache entry for a list's pages. */
export function pagesOptions(
  owner: string,
  client: Client,
  options: PagingOptions<unknown, unknown>,
): EntryOptions {
  const { query, initialPageParam, maxPages, getAnchorPageParam } = options ?? {};
  const { getNextPageParam = noPage, getPreviousPageParam = noPage } = options ?? {};
  const getters = [getNextPageParam, getPreviousPageParam, getAnchorPageParam ?? noPage];
  check(
    (typeof query === 'function' || query === skipToken) &&
      getters.every((getter) => typeof getter === 'function') &&
      (getNextPageParam !== noPage || getPreviousPageParam !== noPage),
    `${owner} takes { query, initialPageParam }, and getNextPageParam, getPreviousPageParam or both.`,
  );
  check(
    maxPages == null || maxPages === Infinity || (Number.isInteger(maxPages) && maxPages >= 0),
    'maxPages must be a whole number. Leave it out for no limit.',
  );
  if (IS_DEVELOPMENT) warnOfUnknown(owner, options, PAGES_OPTIONS);

  const isSkipped = query === skipToken;
  const first = isSkipped ? undefined : plainOrUndefined(() => query(initialPageParam));
  // Two lists can begin alike, and go on differently.
  const paging = [encodeValue(initialPageParam), ...[query, ...getters, maxPages].map(String)];
  const entry = liveQueryOptions(
    queryKeyOf(client, 'pages', [...keyPartsOf(first), ...paging]),
    isSkipped ? skipToken : pagesSource(client),
    { ...options, getNextPageParam, getPreviousPageParam, maxPages },
  );
  if (isSkipped) return entry;
  // TanStack's methods for infinite queries call `queryFn` for each page, and make a list of the
  // answers. A persister is called in place of all that.
  const persister = (_: unknown, context: unknown): unknown =>
    (entry.queryFn as QueryFunction)(context as QueryFunctionContext);
  return { ...entry, persister };
}

function pagesSource(client: Client): LiveSource {
  return (listener, query) => {
    // The entry's options are those of the latest render. Only a loader's have `pages`.
    const paging = (): AnyPaging & { pages?: number } => query.options as AnyPaging;
    const count = Math.min(paging().pages || 1, paging().maxPages || Infinity);
    let window: PageWindow = { before: 0, after: count - 1 };
    let shown: Reading | undefined;
    const live = new LiveCallback(
      client,
      (tx) => readWindow(tx, paging(), window, shown),
      {
        data(value) {
          shown = value as Reading;
          const total = window.before + window.after;
          const before = shown.isFromHead ? 0 : window.before;
          window = { anchor: shown.anchor, before, after: total - before };
          listener.data(shown.data);
        },
        error: listener.error,
      },
      renderWithRows,
    );
    return {
      started: live.started,
      stop: () => live.stop(),
      refresh() {
        const direction = query.state.fetchMeta?.fetchMore?.direction;
        if (!direction) return live.refresh();
        if (shown && query.state.data) window = extended(paging(), shown, direction);
        return live.rerun();
      },
    };
  };
}

/** TanStack's own infinite observer would fetch page by page, each from another commit. */
export class PagesObserver extends LiveObserver {
  // Methods, since the base class makes its first result before this class has any fields.
  fetchNextPage(options?: FetchNextPageOptions): Promise<QueryObserverResult> {
    return this.fetch({ ...options, meta: { fetchMore: { direction: 'forward' } } });
  }

  fetchPreviousPage(options?: FetchPreviousPageOptions): Promise<QueryObserverResult> {
    return this.fetch({ ...options, meta: { fetchMore: { direction: 'backward' } } });
  }

  protected override bindMethods(): void {
    super.bindMethods();
    this.fetchNextPage = this.fetchNextPage.bind(this);
    this.fetchPreviousPage = this.fetchPreviousPage.bind(this);
  }

  protected override createResult(
    query: Query,
    options: QueryObserverOptions,
  ): QueryObserverResult {
    const result = super.createResult(query, options);
    const { status, fetchMeta } = query.state;
    const data = query.state.data as Pages | undefined;
    const direction = fetchMeta?.fetchMore?.direction;
    const hasPage = (side: Direction): boolean =>
      !!data?.pages.length && paramBeyondOrNone(options as never, data, side) != null;
    return Object.assign(result, {
      fetchNextPage: this.fetchNextPage,
      fetchPreviousPage: this.fetchPreviousPage,
      hasNextPage: hasPage('forward'),
      hasPreviousPage: hasPage('backward'),
      isFetchingNextPage: result.isFetching && direction === 'forward',
      isFetchingPreviousPage: result.isFetching && direction === 'backward',
      isFetchNextPageError: status === 'error' && direction === 'forward',
      isFetchPreviousPageError: status === 'error' && direction === 'backward',
      isRefetching: result.isRefetching && !direction,
    });
  }
}
