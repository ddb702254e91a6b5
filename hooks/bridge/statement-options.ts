import type { QueryObserverOptions } from '@tanstack/react-query';
import type { Client } from '../../src/client/client.js';
import type { PlainStatement } from '../../src/statement/plain-statement.js';
import { toPlainStatement, type Statement } from '../../src/statement/statement.js';
import { keyPartsOf, queryKeyOf } from './cache/query-key.js';
import { liveQueryOptions } from './live-options.js';

/** Whether a hook gives all the rows, or the first. */
export type Shape = 'rows' | 'row';

/** The options of the cache entry for one statement's live result. */
export function statementOptions(
  client: Client,
  shape: Shape,
  statement: Statement,
  options?: object,
): QueryObserverOptions {
  const plain = plainOrUndefined(() => statement);
  return liveQueryOptions(
    queryKeyOf(client, shape, keyPartsOf(plain)),
    ({ data, error }) =>
      client.live(plain ?? statement, {
        rows: (rows) => data(shape === 'rows' ? rows : (rows[0] ?? null)),
        error,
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
