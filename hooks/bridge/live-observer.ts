import {
  QueryObserver,
  type Query,
  type QueryObserverOptions,
  type QueryObserverResult,
} from '@tanstack/react-query';
import { markLive } from './cache/share-structure.js';

/** Makes a hook's results from a live entry. */
export class LiveObserver extends QueryObserver {
  #result: QueryObserverResult | undefined;

  /** To TanStack, a result with NaN for data is always new, and so would render for ever. */
  override getCurrentResult(): QueryObserverResult {
    const last = this.#result;
    const next = super.getCurrentResult();
    if (last === next) return next;
    const keys = Object.keys(next) as (keyof QueryObserverResult)[];
    const isSame = last && keys.every((key) => Object.is(last[key], next[key]));
    return isSame ? last : (this.#result = next);
  }

  protected override createResult(
    query: Query,
    options: QueryObserverOptions,
  ): QueryObserverResult {
    // All but initial data needs any schema, and observers are the first to hear of `setQueryData`.
    if (query.state.dataUpdateCount > 0) markLive(query.state.data);
    const result = super.createResult(query, options);
    if (!result.isRefetchError) return result;
    // When `select` or a schema fails, TanStack keeps the last data. Those rows would be stale.
    return { ...result, data: undefined, isRefetchError: false, isLoadingError: true };
  }
}
