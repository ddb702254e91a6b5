import { DatabaseError, messageOf } from '../errors.js';
import type { FromWorker, ToWorker } from '../protocol.js';
import type { startInProcess } from '../../worker/in-process.js';

const START_TIMEOUT_MS = 20_000;

/** A running worker. After `terminate`, nothing more is heard from it. */
export interface WorkerHandle {
  post(message: ToWorker): void;
  terminate(): void;
}

export interface WorkerEvents {
  message(message: FromWorker): void;
  error(error: DatabaseError): void;
}

/** Starts the worker, or runs its code in this thread where there are no workers. */
export function spawnWorker(
  create: (() => Worker) | undefined,
  events: WorkerEvents,
): WorkerHandle {
  if (!create && typeof Worker === 'undefined') return runInProcess(events);

  let worker: Worker | undefined;
  const fail = (cause: string): void => events.error(workerError(cause));
  let timer = setTimeout(() => fail('it never called startWorker().'), START_TIMEOUT_MS);
  try {
    // Bundlers find the worker by this exact form.
    worker = create
      ? create()
      : new Worker(new URL('../../worker/main.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
      if (data?.type === 'started') clearTimeout(timer);
      events.message(data);
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      fail(event.message ?? 'its script did not load.');
    };
  } catch (error) {
    worker = undefined;
    clearTimeout(timer);
    timer = setTimeout(() => fail(messageOf(error)));
  }
  return {
    post: (message) => worker?.postMessage(message),
    terminate() {
      clearTimeout(timer);
      if (!worker) return;
      worker.onmessage = worker.onerror = null;
      worker.terminate();
    },
  };
}

function runInProcess(events: WorkerEvents): WorkerHandle {
  let isRunning = true;
  // Hidden from bundlers, which would otherwise put a second SQLite in every browser build.
  // A plain constant would be inlined, and then resolved after all.
  const path = ['..', '..', 'worker', 'in-process.js'].join('/');
  const loading = import(/* @vite-ignore */ /* webpackIgnore: true */ path).then(
    (module: { startInProcess: typeof startInProcess }) =>
      module.startInProcess((message) => isRunning && events.message(message)),
    (error) => void (isRunning && events.error(workerError(messageOf(error)))),
  );
  return {
    post: (message) => void loading.then((handle) => handle?.(message)),
    terminate() {
      isRunning = false;
      this.post({ type: 'shutdown' });
    },
  };
}

function workerError(cause: string): DatabaseError {
  return new DatabaseError(
    'WORKER_FAILED',
    `The database worker failed: ${cause} Check that its file is deployed and reachable, and ` +
      "that a content security policy allows worker-src 'self'.",
  );
}
