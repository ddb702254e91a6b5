import { abortedError, DatabaseError } from '../errors.js';
import type { Request } from '../protocol.js';
import type { Transaction } from './database.js';
import { check } from './options.js';
import type { CallContext, PendingCalls } from './pending-calls.js';
import { Queries, type Caller } from './queries.js';

export const DEFAULT_IDLE_MS = 10_000;

type Work<T> = (tx: Transaction) => T | Promise<T>;

/** A client's open transactions. */
export class Transactions {
  readonly #onLoss = new Map<number, (error: DatabaseError) => void>();

  constructor(private readonly calls: PendingCalls) {}

  async run<T>(begin: Request<'begin'>, context: CallContext, work: Work<T>): Promise<T> {
    checkWork(work);
    const { transaction } = (await this.calls.call(begin, context)) as { transaction: number };

    let loss: DatabaseError | undefined;
    const call = ((request: Request, signal?: AbortSignal) =>
      loss ? Promise.reject(loss) : this.calls.call(request, { transaction, signal })) as Caller;
    const lost = new Promise<never>((_, reject) => {
      this.#onLoss.set(transaction, (error) => {
        loss = error;
        this.calls.reject(error, transaction);
        // The callback may be stuck. If it is not, it gets a moment to throw its own error.
        setTimeout(reject, 0, error);
      });
    });
    const guardedWork: Work<T> = (tx) => {
      if (context.signal?.aborted) throw abortedError(context.signal.reason);
      return work(tx);
    };
    try {
      return await Promise.race([Level.run(call, guardedWork, 'commit', 'rollback'), lost]);
    } finally {
      this.#onLoss.delete(transaction);
    }
  }

  /** Ends a transaction that the worker has rolled back, or without an id, all of them. */
  lose(error: DatabaseError, transaction?: number): void {
    for (const [id, onLoss] of this.#onLoss) {
      if (transaction === undefined || id === transaction) onLoss(error);
    }
  }
}

/** The `tx` of one callback. */
class Level extends Queries implements Transaction {
  #isOver = false;
  /** While a nested transaction is open this one's calls wait, or its rollback would take them. */
  #turn: Promise<unknown> | undefined;

  private constructor(private readonly send: Caller) {
    super();
  }

  static async run<T>(
    send: Caller,
    work: Work<T>,
    commit: 'commit' | 'commitNested',
    rollback: 'rollback' | 'rollbackNested',
  ): Promise<T> {
    const level = new Level(send);
    let result: T;
    try {
      result = await work(level);
    } catch (error) {
      // If this fails, the transaction is gone already.
      await level.#end(rollback).catch(() => {});
      throw error;
    }
    await level.#end(commit);
    return result;
  }

  protected call: Caller = (request, signal) =>
    this.#turn || this.#isOver
      ? this.#inTurn(() => this.send(request, signal))
      : this.send(request, signal);

  async transaction<T>(work: Work<T>): Promise<T> {
    checkWork(work);
    return this.#inTurn(async () => {
      await this.send({ type: 'beginNested' });
      return Level.run(this.send, work, 'commitNested', 'rollbackNested');
    });
  }

  #end(type: 'commit' | 'commitNested' | 'rollback' | 'rollbackNested'): Promise<void> {
    const ended = this.call({ type });
    this.#isOver = true;
    return ended;
  }

  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#isOver) {
      throw new DatabaseError(
        'TRANSACTION_CLOSED',
        'This transaction has ended. Await every call on tx before its callback returns.',
      );
    }
    const done = this.#turn ? this.#turn.then(work) : work();
    const turn = (this.#turn = done.catch(() => {}));
    try {
      return await done;
    } finally {
      if (this.#turn === turn) this.#turn = undefined;
    }
  }
}

function checkWork(work: unknown): void {
  check(typeof work === 'function', 'transaction takes a function: async (tx) => { … }.');
}
