import type { Query } from '@tanstack/react-query';
import type { Provided } from '../../provider/context.js';

const ROUNDS = 5;
const ROUND_MS = 100;

const isLiveByTables = (query: Query): boolean => query.meta?.liveTables !== undefined;

/**
 * Resolves once a write that has ended has had the time to reach the screen. Nothing tells of a write
 * that changed no result, so this counts half a second in which no read was held up.
 */
export async function catchUp(
  provided: Provided | undefined,
  isWanted: () => boolean,
): Promise<void> {
  for (let round = 0; round < ROUNDS; round++) {
    await new Promise((resolve) => setTimeout(resolve, ROUND_MS));
    if (!isWanted()) return;
    // It waits behind whatever keeps the new row from being read.
    const asked = Date.now();
    await provided?.client.query('SELECT 1').catch(() => {});
    const wasHeldUp = Date.now() - asked > ROUND_MS;
    if (wasHeldUp || provided?.queryClient.isFetching({ predicate: isLiveByTables }))
      round = Math.min(round, ROUNDS - 2);
  }
}
