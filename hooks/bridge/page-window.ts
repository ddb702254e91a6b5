// Which pages of an infinite query are loaded, and how they are read so that they join up.

import type {
  GetNextPageParamFunction,
  GetPreviousPageParamFunction,
  InfiniteData,
} from '@tanstack/react-query';
import type { Snapshot } from '../../src/client/database.js';
import type { Builder } from '../../src/statement/orm-query.js';
import { isEqual } from './draft/is-equal.js';
import { toPlainStatement, type Statement } from '../../src/statement/statement.js';

export interface Paging<R, PageParam> {
  /** The statement that reads one page. */
  query: (pageParam: PageParam) => Statement | Builder<R>;
  initialPageParam: PageParam;
  /** Return null or undefined after the last page. */
  getNextPageParam?: GetNextPageParamFunction<PageParam, R[]>;
  /** Return null or undefined before the first page. */
  getPreviousPageParam?: GetPreviousPageParamFunction<PageParam, R[]>;
  /**
   * Gets the initial page once it has rows, and gives the parameter that it is read with from then
   * on. So "the newest 50" can become "all from this row on", which no new row pushes an old one off.
   */
  getAnchorPageParam?: (initialPage: R[]) => PageParam;
  /** Loading a page beyond this many drops the one at the other end. */
  maxPages?: number;
}

export type AnyPaging = Paging<unknown, unknown>;
export type Pages = InfiniteData<unknown[]>;
export type Direction = 'forward' | 'backward';

/** Only the anchor has a fixed parameter. Each other page's comes from its neighbour as it is now. */
export interface PageWindow {
  /** Left out while it is `initialPageParam`. A pinned one is from `getAnchorPageParam`. */
  anchor?: { param: unknown; isPinned?: boolean; endsAtKey?: boolean };
  before: number;
  after: number;
}

/** What a window held at one commit. */
export interface Reading {
  data: Pages;
  anchor: PageWindow['anchor'];
  anchorIndex: number;
  /** The anchor has moved to the first page, so those that were before it now follow it. */
  isFromHead: boolean;
}

function paramBeyond(paging: AnyPaging, data: Pages, direction: Direction): unknown {
  const { pages, pageParams } = data;
  return direction === 'forward'
    ? paging.getNextPageParam?.(pages.at(-1)!, pages, pageParams.at(-1), pageParams)
    : paging.getPreviousPageParam?.(pages[0]!, pages, pageParams[0], pageParams);
}

/** For where nothing may throw. A read makes what was thrown the query's error. */
export function paramBeyondOrNone(paging: AnyPaging, data: Pages, direction: Direction): unknown {
  try {
    return paramBeyond(paging, data, direction);
  } catch {
    return undefined;
  }
}

/** The window with one more page than `reading`, less any that `maxPages` drops. */
export function extended(paging: AnyPaging, reading: Reading, direction: Direction): PageWindow {
  const { data, anchor, anchorIndex } = reading;
  const param = paramBeyondOrNone(paging, data, direction);
  const params = [...data.pageParams];
  if (param != null) params[direction === 'forward' ? 'push' : 'unshift'](param);
  const count = Math.min(params.length, paging.maxPages || Infinity);
  const first = direction === 'forward' ? params.length - count : 0;
  const old = anchorIndex + (param != null && direction === 'backward' ? 1 : 0);
  const index = Math.min(Math.max(old, first), first + count - 1);
  const moved = (param: unknown): PageWindow['anchor'] => ({
    param,
    endsAtKey:
      direction === 'backward' &&
      (anchor?.endsAtKey || sqlOf(paging, param) !== sqlOf(paging, params[old])),
  });
  return {
    anchor: index === old ? anchor : moved(params[index]),
    before: index - first,
    after: first + count - 1 - index,
  };
}

export async function readWindow(
  tx: Snapshot,
  paging: AnyPaging,
  window: PageWindow,
  last?: Reading,
): Promise<Reading> {
  const read = (param: unknown): Promise<unknown[]> => tx.query(paging.query(param));
  const onePage = async (param: unknown): Promise<Pages> => ({
    pages: [await read(param)],
    pageParams: [param],
  });
  const grow = async (
    data: Pages,
    direction: Direction,
    count: number,
    spare?: unknown,
  ): Promise<void> => {
    const add = direction === 'forward' ? 'push' : 'unshift';
    for (let added = 0; ; added++) {
      // Beyond the last page too, so that what it throws is the query's error.
      const param = paramBeyond(paging, data, direction) ?? (added === 0 ? spare : undefined);
      if (param == null || added >= count) return;
      data.pages[add](await read(param));
      data.pageParams[add](param);
    }
  };

  let { anchor } = window;
  let data = await onePage(anchor ? anchor.param : paging.initialPageParam);
  const isEmpty = data.pages[0]!.length === 0;
  const startAgain = (): Promise<Reading> =>
    readWindow(tx, paging, { ...window, anchor: undefined });
  if (isEmpty && anchor?.isPinned) return startAgain();
  if (!anchor && !isEmpty && paging.getAnchorPageParam) {
    anchor = { param: paging.getAnchorPageParam(data.pages[0]!), isPinned: true };
    data = await onePage(anchor.param);
  }
  // A previous page that deletes have made short looks like the end, and would hide all after it.
  const hadNext =
    !!last &&
    (last.anchorIndex < last.data.pages.length - 1 ||
      paramBeyondOrNone(paging, last.data, 'forward') != null) &&
    last.anchor === anchor;
  const isCutShort =
    anchor?.endsAtKey && !isEmpty && hadNext && paramBeyond(paging, data, 'forward') == null;
  if (isCutShort) return startAgain();
  // An anchor whose rows have all gone has no key to give. Its neighbours then stay where they were.
  const neighbour = (step: number): unknown =>
    isEmpty && last && last.anchor === anchor
      ? last.data.pageParams[last.anchorIndex + step]
      : undefined;

  // Deletes can make the anchor short, which looks like the start of the list. Its neighbour stays.
  const kept = last?.anchor === anchor ? last?.data.pageParams[last.anchorIndex - 1] : undefined;
  let spare = neighbour(-1);
  if (!isEmpty && kept != null && paramBeyond(paging, data, 'backward') == null) {
    const rows = await read(kept);
    if (rows.length > 0 && !rows.some((row) => isEqual(row, data.pages[0]![0]))) spare = kept;
  }
  await grow(data, 'backward', window.before, spare);
  let anchorIndex = data.pages.length - 1;
  const count = data.pages.length + window.after;
  const head = { pages: data.pages.slice(0, 1), pageParams: data.pageParams.slice(0, 1) };
  const isFromHead = anchorIndex > 0 && readsForwards(paging, head);
  if (isFromHead) {
    [data, anchor, anchorIndex] = [head, { param: head.pageParams[0] }, 0];
  }
  await grow(data, 'forward', count - data.pages.length, anchor && neighbour(1));

  // With no row left to page on from, the list starts again. Not so when it has paged off its end.
  const hasRows = ({ pages }: Pages): boolean => pages.some((page) => page.length > 0);
  const hadRows = !!window.anchor && last?.anchor === window.anchor && hasRows(last.data);
  if (hadRows && !hasRows(data)) return startAgain();
  return { data, anchor, anchorIndex, isFromHead };
}

/**
 * Whether a previous page is read by the same SQL as a next one. Its parameter then says where it
 * starts, and not where it ends, so only the pages that follow from it are sure to join up with it.
 */
function readsForwards(paging: AnyPaging, head: Pages): boolean {
  const next = paging.getAnchorPageParam ? undefined : paramBeyond(paging, head, 'forward');
  return next != null && sqlOf(paging, next) === sqlOf(paging, head.pageParams[0]);
}

function sqlOf(paging: AnyPaging, param: unknown): string {
  return toPlainStatement(paging.query(param)).sql;
}
