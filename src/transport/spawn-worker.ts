import { DatabaseError, fromWireError, messageOf } from '../errors.js';
import { PROTOCOL, type Delete, type FromWorker, type Open, type ToWorker } from '../protocol.js';
import { whenWorkerEnds } from './locks.js';
import type { startInProcess } from '../../worker/in-process.js';

/** Long enough to download the worker's script on a slow network. */
export const START_TIMEOUT_MS = 20_000;

/** A running worker. After `terminate`, nothing more is heard from it. */
export interface WorkerHandle {
  post(message: ToWorker): void;
  terminate(): void;
}

export interface WorkerEvents {
  message(message: FromWorker): void;
  /** It has been terminated. After `died` or `silent`, another may well work. */
  ended(how: 'failed' | 'died' | 'silent', error: DatabaseError): void;
}

type Fail = (cause: string, fix?: string) => void;

const DEPLOY_FIX =
  'Check that its file is deployed and reachable, and that a content security policy allows ' +
  "worker-src 'self'.";
const TRUSTED_TYPES_FIX = 'Add a default Trusted Types policy whose createScriptURL accepts it.';
const BUNDLED_FIX =
  'Outside a browser, react-live-sqlite must be loaded from node_modules, not from a bundle.';

/** Starts the worker on its task, or runs its code in this thread where there are no workers. */
export function spawnWorker(
  task: Open | Delete,
  create: (() => Worker) | undefined,
  events: WorkerEvents,
  startTimeoutMs = START_TIMEOUT_MS,
): WorkerHandle {
  const life = new AbortController();
  const isInProcess = !create && typeof Worker === 'undefined';
  let hasStarted = false;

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
    if (message.type === 'started') {
      hasStarted = true;
      clearTimeout(timer);
      if (message.protocol !== PROTOCOL) {
        return end('failed', workerError('it is from another version of react-live-sqlite.'));
      }
      if (!isInProcess) whenWorkerEnds(task.worker, life.signal, () => end('died', diedError()));
    }
    events.message(message);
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

function runWorker(
  create: (() => Worker) | undefined,
  receive: (message: FromWorker) => void,
  fail: Fail,
): WorkerHandle {
  try {
    // Bundlers find the worker by this exact form.
    const worker = create
      ? create()
      : new Worker(new URL('../../worker/main.js', import.meta.url), { type: 'module' });
    worker.addEventListener(
      'message',
      ({ data }: MessageEvent<FromWorker>) => data && receive(data),
    );
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      fail(event.message ?? 'its script did not load.');
    });
    return { post: (message) => worker.postMessage(message), terminate: () => worker.terminate() };
  } catch (error) {
    const cause = messageOf(error);
    const fix = cause.includes('TrustedScriptURL') ? TRUSTED_TYPES_FIX : DEPLOY_FIX;
    void Promise.resolve().then(() => fail(`${cause}.`, fix));
    return { post() {}, terminate() {} };
  }
}

function runInProcess(receive: (message: FromWorker) => void, fail: Fail): WorkerHandle {
  // Hidden from bundlers, which would otherwise put a second SQLite in every browser build.
  // A plain constant would be inlined, and then resolved after all.
  const path = ['..', '..', 'worker', 'in-process.js'].join('/');
  const loading = import(/* @vite-ignore */ /* webpackIgnore: true */ path).then(
    (module: { startInProcess: typeof startInProcess }) => module.startInProcess(receive),
    (error) => fail(`${messageOf(error)}.`, BUNDLED_FIX),
  );
  const post = (message: ToWorker): void => void loading.then((handle) => handle?.(message));
  return { post, terminate: () => post({ type: 'shutdown' }) };
}

function diedError(): DatabaseError {
  return new DatabaseError('WORKER_FAILED', 'The database worker ended unexpectedly.');
}

function workerError(cause: string, fix = DEPLOY_FIX): DatabaseError {
  return new DatabaseError('WORKER_FAILED', `The database worker failed: ${cause} ${fix}`);
}
