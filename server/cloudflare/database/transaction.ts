import { check } from '../../../src/check.js';
import type { CallOptions } from '../../../src/client/database.js';
import { abortedError, DatabaseError } from '../../../src/contract/errors.js';
import { MAX_TIMER_MS } from '../../../src/contract/values/limits.js';
import type { DurableStorage } from '../platform.js';
import { queriesIn, type Scope } from './queries.js';
import { Turns } from './turns.js';
import type { Work } from './types.js';

export const DEFAULT_IDLE_MS = 10_000;

interface Settings {
  timeoutMs: number;
  isMigration?: boolean;
  /** Runs last within the transaction, and may still fail it. */
  beforeCommit(): void;
}

/** The platform holds other requests back while it is open. Calls of this one wait for their turn. */
export async function runTransaction<T>(
  storage: DurableStorage,
  work: Work<T>,
  { timeoutMs, isMigration, beforeCommit }: Settings,
): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let loss: DatabaseError | undefined;
  let lose!: (error: DatabaseError) => void;
  const lost = new Promise<never>((_, reject) => (lose = reject));

  /** A timer fires only in the level that set it, so each level sets it anew. */
  function restartTimer(): void {
    clearTimeout(timer);
    if (timeoutMs <= MAX_TIMER_MS)
      timer = setTimeout(() => lose((loss = timeoutError(timeoutMs))), timeoutMs);
  }

  async function runLevel<R>(levelWork: Work<R>): Promise<R> {
    const turns = new Turns();
    let isOver = false;
    const scope: Scope = {
      storage,
      isMigration,
      atomically: (step) => storage.transactionSync(step),
      async inTurn(step, options) {
        if (isOver) throw loss ?? closedError();
        return turns.take(async () => {
          if (loss) throw loss;
          checkNotAborted(options);
          try {
            return await step();
          } finally {
            restartTimer();
          }
        });
      },
    };
    const transaction = async <N>(nested: Work<N>): Promise<N> => {
      checkWork(nested);
      return scope.inTurn(() => storage.transaction(() => runLevel(nested)));
    };

    restartTimer();
    try {
      return await Promise.race([lost, levelWork({ ...queriesIn(scope), transaction })]);
    } finally {
      isOver = true;
      // A call that was not awaited belongs to this level all the same.
      await turns.take(() => {});
    }
  }

  try {
    return await storage.transaction(async () => {
      const result = await runLevel(work);
      if (loss) throw loss;
      beforeCommit();
      return result;
    });
  } finally {
    clearTimeout(timer);
  }
}

export function checkWork(work: unknown): void {
  check(typeof work === 'function', 'transaction takes a function: async (tx) => { … }.');
}

export function checkNotAborted(options: CallOptions | undefined): void {
  if (options?.signal?.aborted) throw abortedError(options.signal.reason);
}

function closedError(): DatabaseError {
  return new DatabaseError(
    'TRANSACTION_CLOSED',
    'This transaction has ended. Await every call on tx in its callback.',
  );
}

function timeoutError(timeoutMs: number): DatabaseError {
  return new DatabaseError(
    'TRANSACTION_TIMEOUT',
    `The transaction was idle for ${timeoutMs} ms, and was rolled back. Did it await db instead ` +
      'of tx? Do slow work before it starts.',
  );
}
