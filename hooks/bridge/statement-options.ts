import { skipToken, type SkipToken } from '@tanstack/react-query';
import type { Client } from '../../src/client/client.js';
import type { WatchOptions } from '../../src/client/database.js';
import type { PlainStatement } from '../../src/statement/plain-statement.js';
import { toPlainStatement, type Statement } from '../../src/statement/statement.js';
import { keyPartsOf, queryKeyOf } from './cache/query-key.js';
import { IS_DEVELOPMENT } from './development.js';
import { explainMisplacedOptions } from './diagnostics/misplaced-options.js';
import { liveQueryOptions, type EntryOptions } from './live-options.js';

/** Whether a hook gives all the rows, or the first. */
export type Shape = 'rows' | 'row';

/** The options of the cache entry for one statement's live result. */
export function statementOptions(
  client: Client,
  shape: Shape,
  statement: Statement | SkipToken,
  options: WatchOptions & { select?: unknown },
): EntryOptions {
  const plain = plainOrUndefined(() => statement as Statement);
  const { throttleMs } = options;
  return liveQueryOptions(
    queryKeyOf(client, shape, keyPartsOf(plain, throttleMs)),
    statement === skipToken
      ? statement
      : ({ data, error }) =>
          client.live(plain ?? statement, {
            rows: (rows) => data(shape === 'rows' ? rows : (rows[0] ?? null)),
            error: IS_DEVELOPMENT
              ? (failure) => error(explainMisplacedOptions(failure, plain))
              : error,
            throttleMs,
          }),
    options,
  );
}

/** A bad statement is the query's error, not the render's. A disabled query may well have one. */
export function plainOrUndefined(make: () => Statement): PlainStatement | undefined {
  try {
    return toPlainStatement(make());
  } catch {
    return undefined;
  }
}
