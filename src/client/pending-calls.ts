import {
  abortedError,
  DatabaseError,
  leaderChangedError,
  messageOf,
  type WireError,
} from '../contract/errors.js';
import {
  isWrite,
  type Call,
  type Calls,
  type Progress,
  type Reply,
  type Request,
} from '../contract/protocol.js';
import { callListener } from './call-listener.js';
import { callSite, errorFor } from './call-site.js';
import { Suspects } from './suspects.js';

export interface CallContext {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  transaction?: number;
  /** Sets up the database or the session, so it goes first, and does not wait for the open. */
  isSetUp?: boolean;
}

interface Pending {
  call: Call;
  isSetUp: boolean;
  /** `maybeRun`: it went to a worker that ended, and the next has not yet told its outcome. */
  state: 'unsent' | 'sent' | 'maybeRun';
  /** What an earlier worker answered, and this client never heard. */
  outcome?: Reply;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  resolve(value: unknown): void;
  reject(error: WireError): void;
}

/**
 * The calls that have no answer yet. Those made in one tick are sent in one message, in order.
 * When a session ends they are sent again in the next, but for the writes that were applied.
 */
export class PendingCalls {
  /** By id, and so in the order in which they were made. */
  readonly #pending = new Map<number, Pending>();
  #unsent: Pending[] = [];
  #cancelled: number[] = [];
  #send: ((calls: Calls) => void) | undefined;
  /** There are none until a session has ended. */
  #suspects: Suspects | undefined;
  #isOpen = false;
  #isFlushDue = false;
  #nextId = 1;

  get isEmpty(): boolean {
    return this.#pending.size === 0;
  }

  get hasCommits(): boolean {
    return [...this.#pending.values()].some(({ call }) => commits(call));
  }

  /** The application awaits the answer to some call, and not just the first result of a watch. */
  get isAwaited(): boolean {
    return [...this.#pending.values()].some(
      ({ call, isSetUp }) =>
        !isSetUp && call.transaction === undefined && !('subscription' in call.request),
    );
  }

  call(
    request: Request,
    { signal, onProgress, transaction, isSetUp = false }: CallContext = {},
  ): Promise<unknown> {
    if (signal?.aborted) return Promise.reject(abortedError(signal.reason));
    const call: Call = { id: this.#nextId++, request };
    if (transaction !== undefined) call.transaction = transaction;
    const site = callSite();
    const answer = new Promise((resolve, reject) => {
      const pending: Pending = {
        call,
        isSetUp,
        state: 'unsent',
        signal,
        onProgress,
        resolve,
        reject,
      };
      this.#pending.set(call.id, pending);
      this.#unsent.push(pending);
    }).catch((error: WireError) => {
      // Made here, where the engine can see who awaits it. Every call takes this step, and so keeps its order.
      throw errorFor(error, site);
    });
    this.#flushSoon();
    if (!signal) return answer;
    const abort = (): void => this.#abort(call.id);
    signal.addEventListener('abort', abort);
    return answer.finally(() => signal.removeEventListener('abort', abort));
  }

  /** A session has begun. Of the writes sent before it, only those in `outcomes` have run. */
  connect(send: (calls: Calls) => void, outcomes: Reply[]): void {
    this.#send = send;
    const known = new Map(outcomes.map((outcome) => [outcome.id, outcome]));
    for (const [id, pending] of this.#pending) {
      pending.state = 'unsent';
      pending.outcome ??= known.get(id);
      if (pending.outcome) {
        // It still takes its turn, so that it resolves in order, and after the live results.
        pending.call = { id, request: { type: 'finish' } };
      } else if (pending.call.transaction !== undefined) {
        this.#fail(pending, leaderChangedError());
      } else if (pending.signal?.aborted) {
        this.#fail(pending, abortedError(pending.signal.reason));
      } else {
        const verdict = this.#suspects?.verdictOn(pending.call);
        if (verdict) this.#fail(pending, verdict);
      }
    }
    this.#unsent = [...this.#pending.values()];
    this.#flushSoon();
  }

  disconnect(): void {
    this.#send = undefined;
    this.#cancelled = [];
    const lost = [...this.#pending.values()].filter(({ state }) => state === 'sent');
    for (const pending of lost) pending.state = 'maybeRun';
    (this.#suspects ??= new Suspects()).lose(lost.map(({ call }) => call));
  }

  /** Lets the application's calls through, or holds them back. */
  setOpen(isOpen: boolean): void {
    this.#isOpen = isOpen;
    this.#flushSoon();
  }

  tellProgress(id: number, progress: Progress): void {
    const onProgress = this.#pending.get(id)?.onProgress;
    if (onProgress) callListener(onProgress, progress);
  }

  settle(reply: Reply): void {
    const pending = this.#pending.get(reply.id);
    if (pending) this.#answer(pending, pending.outcome ?? reply);
  }

  /** Rejects the calls of a transaction that has been rolled back. */
  rejectTransaction(transaction: number, error: DatabaseError): void {
    for (const pending of this.#pending.values()) {
      if (pending.call.transaction === transaction) this.#fail(pending, error);
    }
  }

  /** Stops waiting for any call. With `dataIsGone`, it does not matter what a write has done. */
  rejectAll(error: DatabaseError, dataIsGone: boolean): void {
    for (const pending of this.#pending.values()) {
      const isUnknown = !dataIsGone && pending.state !== 'unsent' && commits(pending.call);
      if (pending.outcome) this.#answer(pending, pending.outcome);
      else this.#fail(pending, isUnknown ? unknownOutcomeError(error) : error);
    }
    this.#unsent = [];
  }

  #answer(pending: Pending, { value, error }: Reply): void {
    if (error?.code === 'ABORTED') return this.#fail(pending, abortedError(pending.signal?.reason));
    if (error) return this.#fail(pending, error);
    this.#remove(pending);
    pending.resolve(value);
  }

  #fail(pending: Pending, error: WireError): void {
    this.#remove(pending);
    pending.reject(error);
  }

  #remove(pending: Pending): void {
    this.#pending.delete(pending.call.id);
    if (this.#suspects?.release(pending.call)) this.#flushSoon();
  }

  #abort(id: number): void {
    const pending = this.#pending.get(id);
    if (!pending || pending.outcome) return;
    if (pending.state === 'sent') {
      this.#cancelled.push(id);
      this.#flushSoon();
    }
    // Only a worker knows whether these have started.
    const { request } = pending.call;
    const leavesTrace =
      isWrite(request) || ['begin', 'import', 'history', 'openCursor'].includes(request.type);
    if (pending.state === 'unsent' || !leavesTrace) {
      this.#fail(pending, abortedError(pending.signal?.reason));
    }
  }

  #flushSoon(): void {
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    // Not queueMicrotask, which an application's fake timers may hold back.
    void Promise.resolve().then(() => this.#flush());
  }

  #flush(): void {
    this.#isFlushDue = false;
    if (!this.#send) return;
    const waiting = this.#unsent.sort((a, b) => Number(b.isSetUp) - Number(a.isSetUp));
    const due: Pending[] = [];
    this.#unsent = [];
    for (const pending of waiting) {
      if (!this.#pending.has(pending.call.id)) continue;
      const mayGo = (this.#isOpen || pending.isSetUp) && !this.#suspects?.isIsolating;
      if (pending.call.transaction === undefined && !mayGo) this.#unsent.push(pending);
      else if (!this.#suspects?.isolate(pending.call, () => this.#sendNow([pending])))
        due.push(pending);
    }
    this.#sendNow(due);
  }

  #sendNow(due: Pending[]): void {
    if (due.length === 0 && this.#cancelled.length === 0) return;
    const [settledBelow = this.#nextId] = this.#pending.keys();
    const message: Calls = { type: 'calls', calls: due.map(({ call }) => call), settledBelow };
    if (this.#cancelled.length > 0) message.cancelled = this.#cancelled.splice(0);
    for (const pending of due) pending.state = 'sent';
    try {
      this.#send!(message);
    } catch (error) {
      for (const pending of due) this.#fail(pending, unsentError(error));
    }
  }
}

/** Whether a call ends in a commit. */
function commits({ request, transaction }: Call): boolean {
  return transaction === undefined
    ? isWrite(request) || request.type === 'history'
    : request.type === 'commit';
}

function unknownOutcomeError(cause: DatabaseError): DatabaseError {
  return new DatabaseError(
    'OUTCOME_UNKNOWN',
    `This write may or may not be applied. Read the data before you run it again. ${cause.message}`,
    { cause },
  );
}

function unsentError(cause: unknown): DatabaseError {
  return new DatabaseError(
    'WORKER_FAILED',
    'This call could not be sent to the database worker, and changed nothing. Memory may be ' +
      `short: try it in smaller parts. Cause: ${messageOf(cause)}`,
    { cause },
  );
}
