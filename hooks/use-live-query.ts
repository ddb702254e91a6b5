import {
  skipToken,
  type DefinedUseQueryResult,
  type SkipToken,
  type UseQueryResult,
} from '@tanstack/react-query';
import { check } from '../src/check.js';
import { LiveCallback } from '../src/snapshot/live-callback.js';
import type { Snapshot } from '../src/client/database.js';
import { encodeValue } from '../src/statement/encode-value.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { queryKeyOf } from './bridge/cache/query-key.js';
import {
  liveQueryOptions,
  type UseQueryOptions,
  type WithInitialData,
} from './bridge/live-options.js';
import { QUERY_OPTIONS } from './bridge/option-names.js';
import { renderWithRows } from './bridge/tell-react.js';
import { useObserver } from './bridge/use-observer.js';
import { useProvided } from './provider/context.js';

type Read<Value> = (tx: Snapshot) => Value | Promise<Value>;

/** TanStack keeps undefined for data that has not come yet. */
type Data<Value> = undefined extends Value ? Exclude<Value, undefined> | null : Value;

/**
 * What `read` returns, kept up to date. All its reads see one commit. As with a query key, `key`
 * must hold every variable that `read` uses.
 */
export function useLiveQuery<Value, Selected = Data<Value>>(
  key: string | readonly unknown[],
  read: Read<Value> | SkipToken,
  options: UseQueryOptions<Data<Value>, Selected, Error> & WithInitialData<Data<Value>>,
): DefinedUseQueryResult<Selected>;
export function useLiveQuery<Value, Selected = Data<Value>>(
  key: string | readonly unknown[],
  read: Read<Value> | SkipToken,
  options?: UseQueryOptions<Data<Value>, Selected, Error>,
): UseQueryResult<Selected>;
export function useLiveQuery(
  key: unknown,
  read: Read<unknown> | SkipToken,
  options?: object,
): UseQueryResult {
  check(
    typeof read === 'function' || read === skipToken,
    'useLiveQuery takes a key, and then async (tx) => value.',
  );
  if (IS_DEVELOPMENT) warnOfUnknown('useLiveQuery', options, QUERY_OPTIONS);
  const { client } = useProvided();
  return useObserver(
    liveQueryOptions(
      queryKeyOf(client, 'callback', [encodeValue(key)]),
      // The entry's options are those of the latest render.
      read === skipToken
        ? read
        : (listener, query) =>
            new LiveCallback(
              client,
              (tx) => (query.options as { read: Read<unknown> }).read(tx),
              listener,
              renderWithRows,
            ),
      { ...options, read },
    ),
  );
}
