import type { FromWorker, ToWorker } from '../src/protocol.js';
import { nextTask } from './engine/next-task.js';
import { createHost } from './host.js';

/** Stands in for the worker under Node and jsdom. Like a worker, it answers in a later task. */
export function startInProcess(
  receive: (message: FromWorker) => void,
): (message: ToWorker) => void {
  return createHost((message) => void nextTask().then(() => receive(message)));
}
