import {
  QueryObserver,
  type Query,
  type QueryObserverOptions,
  type QueryObserverResult,
} from '@tanstack/react-query';

/** When `select` or a schema fails, TanStack keeps the last data. Those rows would be stale. */
export class LiveObserver extends QueryObserver {
  protected override createResult(
    query: Query,
    options: QueryObserverOptions,
  ): QueryObserverResult {
    const result = super.createResult(query, options);
    if (!result.isRefetchError) return result;
    return { ...result, data: undefined, isRefetchError: false, isLoadingError: true };
  }
}
