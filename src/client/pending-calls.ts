import { abortedError, fromWireError, type DatabaseError } from '../errors.js';
import { isWrite, type Call, type Calls, type Reply, type Request } from '../protocol.js';

export interface CallContext {
  signal?: AbortSignal;
  transaction?: number;
  /** Part of opening the database, so it does not wait for that. */
  isOpening?: boolean;
}

interface Pending {
  call: Call;
  isOpening: boolean;
  isSent: boolean;
  resolve(value: unknown): void;
  reject(error: DatabaseError): void;
}

/** The calls that have no answer yet. Those made in one tick are sent in one message, in order. */
export class PendingCalls {
  readonly #pending = new Map<number, Pending>();
  #unsent: Pending[] = [];
  #cancelled: number[] = [];
  #send: ((calls: Calls) => void) | undefined;
  #isOpen = false;
  #isFlushDue = false;
  #nextId = 1;

  /** The application awaits the answer to some call. */
  get hasCalls(): boolean {
    return [...this.#pending.values()].some(
      ({ call, isOpening }) => !isOpening && !SUBSCRIPTION_REQUESTS.has(call.request.type),
    );
  }

  call(request: Request, context: CallContext = {}): Promise<unknown> {
    const { signal, transaction, isOpening = transaction !== undefined } = context;
    if (signal?.aborted) return Promise.reject(abortedError(signal.reason));
    const call: Call = { id: this.#nextId++, request };
    if (transaction !== undefined) call.transaction = transaction;
    const answer = new Promise((resolve, reject) => {
      const pending = { call, isOpening, isSent: false, resolve, reject };
      this.#pending.set(call.id, pending);
      this.#unsent.push(pending);
    });
    this.#flushSoon();
    if (!signal) return answer;
    const abort = (): void => this.#abort(call.id, signal);
    signal.addEventListener('abort', abort);
    return answer.finally(() => signal.removeEventListener('abort', abort));
  }

  connect(send: (calls: Calls) => void): void {
    this.#send = send;
    this.#flushSoon();
  }

  /** Lets the application's calls through. */
  open(): void {
    this.#isOpen = true;
    this.#flushSoon();
  }

  settle({ id, value, error }: Reply): void {
    const pending = this.#pending.get(id);
    this.#pending.delete(id);
    if (error) pending?.reject(fromWireError(error));
    else pending?.resolve(value);
  }

  /** Rejects every call, or those of one transaction. */
  reject(error: DatabaseError, transaction?: number): void {
    for (const [id, pending] of this.#pending) {
      if (transaction !== undefined && pending.call.transaction !== transaction) continue;
      this.#pending.delete(id);
      pending.reject(error);
    }
  }

  #abort(id: number, signal: AbortSignal): void {
    const pending = this.#pending.get(id);
    if (!pending) return;
    const { request } = pending.call;
    if (pending.isSent) {
      this.#cancelled.push(id);
      this.#flushSoon();
      // Only the worker knows whether these have started.
      if (isWrite(request) || request.type === 'begin' || request.type === 'openCursor') return;
    }
    this.#pending.delete(id);
    pending.reject(abortedError(signal.reason));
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
    const message: Calls = { type: 'calls', calls: [] };
    this.#unsent = this.#unsent.filter((pending) => {
      if (!this.#pending.has(pending.call.id)) return false;
      if (!this.#isOpen && !pending.isOpening) return true;
      pending.isSent = true;
      message.calls.push(pending.call);
      return false;
    });
    if (this.#cancelled.length > 0) message.cancelled = this.#cancelled.splice(0);
    if (message.calls.length > 0 || message.cancelled) this.#send(message);
  }
}

const SUBSCRIPTION_REQUESTS = new Set<string>(['watch', 'observe', 'unsubscribe']);
