import { check } from '../check.js';
import { abortedError, DatabaseError } from '../contract/errors.js';
import type { Request, Result } from '../contract/protocol.js';
import type { Transaction } from './database.js';
import type { CallContext, PendingCalls } from './pending-calls.js';
import { Queries, type Caller } from './queries.js';

export const DEFAULT_IDLE_MS = 10_000;

type Work<T> = (tx: Transaction) => T | Promise<T>;

/** Sends a call that a client may refuse. */
type Begin = (request: Request, context: CallContext) => Promise<unknown>;

interface Open {
  /** Its outcome is now the worker's to tell. */
  isCommitting: boolean;
  lose(error: DatabaseError): void;
}

/** A client's open transactions. */
export class Transactions {
  readonly #open = new Map<number, Open>();
  readonly #calls: PendingCalls;
  readonly #begin: Begin;

  constructor(calls: PendingCalls, begin: Begin) {
    this.#calls = calls;
    this.#begin = begin;
  }

  get areOpen(): boolean {
    return this.#open.size > 0;
  }

  async run<T>(
    request: Request<'begin' | 'import'>,
    context: CallContext,
    work: (tx: Transaction, begun: Result<'begin'>) => T | Promise<T>,
  ): Promise<T> {
    const begun = (await this.#begin(request, context)) as Result<'begin'>;
    const { transaction } = begun;

    let loss: DatabaseError | undefined;
    let open!: Open;
    const lost = new Promise<never>((_, reject) => {
      const lose = (error: DatabaseError): void => {
        loss = error;
        this.#calls.rejectTransaction(transaction, error);
        // The callback may be stuck. If it is not, it gets a moment to throw its own error.
        setTimeout(reject, 0, error);
      };
      this.#open.set(transaction, (open = { isCommitting: false, lose }));
    });
    const call = ((request: Request, signal?: AbortSignal) => {
      if (loss) return Promise.reject(loss);
      open.isCommitting = request.type === 'commit';
      return this.#calls.call(request, { transaction, signal });
    }) as Caller;
    try {
      const done = Level.run(call, (tx) => work(tx, begun), 'commit', 'rollback');
      return await Promise.race([done, lost]);
    } finally {
      this.#open.delete(transaction);
    }
  }

  /** The worker has rolled this one back. */
  lose(transaction: number, error: DatabaseError): void {
    this.#open.get(transaction)?.lose(error);
  }

  /** The session has ended, and with it each transaction that had not yet asked to commit. */
  loseUncommitted(error: DatabaseError): void {
    for (const open of this.#open.values()) if (!open.isCommitting) open.lose(error);
  }
}

/** The `tx` of one callback. */
class Level extends Queries implements Transaction {
  readonly #send: Caller;
  #isOver = false;
  /** While a nested transaction is open this one's calls wait, or its rollback would take them. */
  #turn: Promise<unknown> | undefined;

  private constructor(send: Caller) {
    super();
    this.#send = send;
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
      ? this.#inTurn(() => this.#send(request, signal))
      : this.#send(request, signal);

  async transaction<T>(work: Work<T>): Promise<T> {
    checkWork(work);
    return this.#inTurn(async () => {
      await this.#send({ type: 'beginNested' });
      return Level.run(this.#send, work, 'commitNested', 'rollbackNested');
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
        'This transaction has ended. Await every call on tx in its callback.',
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

/** Runs the work of a transaction, and has it rolled back if `signal` aborts before the commit. */
export async function unlessAborted<T>(
  signal: AbortSignal | undefined,
  work: () => T | Promise<T>,
): Promise<T> {
  if (signal?.aborted) throw abortedError(signal.reason);
  const result = await work();
  if (signal?.aborted) throw abortedError(signal.reason);
  return result;
}

export function checkWork(work: unknown): void {
  check(typeof work === 'function', 'transaction takes a function: async (tx) => { … }.');
}
