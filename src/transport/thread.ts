// The thread that the engine runs in: a worker, or this one where there are no workers.

import { DatabaseError, messageOf } from '../contract/errors.js';
import type { FromWorker, ToWorker } from '../contract/protocol.js';
import type { startInProcess } from '../../worker/in-process.js';
import { bundlerMissedWorker, createBuiltInWorker } from './built-in-worker.js';

/** A running worker. After `terminate`, nothing more is heard from it. */
export interface WorkerHandle {
  post(message: ToWorker): void;
  terminate(): void;
}

export type Fail = (cause: string, fix?: string) => void;

const DEPLOY_FIX = "Check that its file is deployed, and allowed by worker-src 'self'.";
const TRUSTED_TYPES_FIX = 'Add a default Trusted Types policy that allows it.';
const BUNDLED_FIX =
  'Outside a browser, load react-live-sqlite from node_modules, not from a bundle.';

const see = (section: string, page = 'frameworks'): string =>
  `See "${section}" in react-live-sqlite/docs/${page}.md.`;

export function runWorker(
  create: (() => Worker) | undefined,
  receive: (message: FromWorker) => void,
  fail: Fail,
): WorkerHandle {
  const failWith = (cause: string): void => fail(cause, fixFor(cause, !create));
  try {
    const worker = (create ?? createBuiltInWorker)();
    worker.addEventListener(
      'message',
      ({ data }: MessageEvent<FromWorker>) => data && receive(data),
    );
    // Whatever it said is lost, so it is replaced, and the next tells what became of each call.
    worker.addEventListener('messageerror', () =>
      receive({
        type: 'crashed',
        error: {
          code: 'WORKER_FAILED',
          message: 'The messages of the database worker could not be read. Memory may be short.',
        },
      }),
    );
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      failWith(event.message ?? 'its script did not load.');
    });
    return { post: (message) => worker.postMessage(message), terminate: () => worker.terminate() };
  } catch (error) {
    void Promise.resolve().then(() => failWith(`${messageOf(error)}.`));
    return { post() {}, terminate() {} };
  }
}

function fixFor(cause: string, isBuiltIn: boolean): string {
  if (cause.includes('TrustedScriptURL')) return TRUSTED_TYPES_FIX;
  if (cause.includes('Cannot find module')) return `Your bundler did not emit it. ${see('Parcel')}`;
  return isBuiltIn && bundlerMissedWorker()
    ? `Your bundler did not emit it. ${see('esbuild and other bundlers')}`
    : DEPLOY_FIX;
}

export function runInProcess(receive: (message: FromWorker) => void, fail: Fail): WorkerHandle {
  // Hidden from bundlers, which would otherwise put a second SQLite in every browser build.
  // A plain constant would be inlined, and then resolved after all.
  const path = ['..', '..', 'worker', 'in-process.js'].join('/');
  const loading =
    // Jest's jsdom hides Node's globals, this one among them.
    typeof MessageChannel === 'undefined'
      ? Promise.resolve().then(() => fail('there is no MessageChannel.', see('Jest', 'testing')))
      : import(/* @vite-ignore */ /* webpackIgnore: true */ path).then(
          (module: { startInProcess: typeof startInProcess }) => module.startInProcess(receive),
          (error) => fail(`${messageOf(error)}.`, BUNDLED_FIX),
        );
  const post = (message: ToWorker): void => void loading.then((handle) => handle?.(message));
  return { post, terminate: () => post({ type: 'shutdown' }) };
}

export function workerError(cause: string, fix = DEPLOY_FIX): DatabaseError {
  return new DatabaseError('WORKER_FAILED', `The database worker failed: ${cause} ${fix}`);
}
