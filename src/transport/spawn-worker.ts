import { DatabaseError, fromWireError } from '../contract/errors.js';
import { PROTOCOL, type FromWorker, type Open } from '../contract/protocol.js';
import { isAlive, whenWorkerEnds } from './locks.js';
import { runInProcess, runWorker, workerError, type Fail, type WorkerHandle } from './thread.js';

/** Long enough to download the worker's script on a slow network. */
export const START_TIMEOUT_MS = 20_000;

export interface WorkerEvents {
  message(message: FromWorker): void;
  /** It has been terminated. After `died` or `silent`, another may well work. */
  ended(how: 'failed' | 'died' | 'silent', error: DatabaseError): void;
}

/** Starts the worker on its task, or runs its code in this thread where there are no workers. */
export function spawnWorker(
  task: Open,
  create: (() => Worker) | undefined,
  events: WorkerEvents,
  startTimeoutMs = START_TIMEOUT_MS,
): WorkerHandle {
  const life = new AbortController();
  const isInProcess = !create && typeof Worker === 'undefined';
  let hasStarted = false;
  /** What the worker says while it is not yet sure that this page sees its locks. */
  let heldBack: FromWorker[] | undefined;

  const end: WorkerEvents['ended'] = (how, error) => {
    if (life.signal.aborted) return;
    terminate();
    events.ended(how, error);
  };
  const receive = (message: FromWorker): void => {
    if (life.signal.aborted) return;
    if (message.type === 'failed' || message.type === 'crashed') {
      return end(message.type === 'failed' ? 'failed' : 'died', fromWireError(message.error));
    }
    if (heldBack) return void heldBack.push(message);
    if (message.type === 'started') {
      hasStarted = true;
      clearTimeout(timer);
      if (message.protocol !== PROTOCOL) {
        return end('failed', workerError('it is from another version of react-live-sqlite.'));
      }
      if (!isInProcess) void watchLife();
    }
    events.message(message);
  };
  const watchLife = async (): Promise<void> => {
    const messages: FromWorker[] = (heldBack = []);
    const isSeen = await isAlive(task.worker);
    heldBack = undefined;
    if (isSeen || task.storage === 'memory') messages.forEach(receive);
    const died = (): void =>
      end('died', new DatabaseError('WORKER_FAILED', 'The database worker ended unexpectedly.'));
    if (isSeen) whenWorkerEnds(task.worker, life.signal, died);
    // Only a page can renew its locks. Elsewhere, a database in memory does without them.
    else if (task.storage !== 'memory' || typeof document !== 'undefined') died();
  };
  // Later errors are the application's own, in its own worker file.
  const failToStart: Fail = (cause, fix) =>
    void (hasStarted || end('failed', workerError(cause, fix)));

  const thread = isInProcess
    ? runInProcess(receive, failToStart)
    : runWorker(create, receive, failToStart);
  const timer = isInProcess
    ? undefined
    : setTimeout(
        () => end('silent', workerError('it never called startWorker().')),
        startTimeoutMs,
      );
  const terminate = (): void => {
    life.abort();
    clearTimeout(timer);
    thread.terminate();
  };
  thread.post(task);
  return { post: thread.post, terminate };
}
