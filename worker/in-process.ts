import type { FromWorker, ToWorker } from '../src/contract/protocol.js';
import { nextTask } from './engine/next-task.js';
import { Host } from './host.js';

/** Stands in for the worker under Node and jsdom. Like a worker, it answers in a later task. */
export function startInProcess(
  receive: (message: FromWorker) => void,
): (message: ToWorker) => void {
  const host = new Host((message) => void nextTask().then(() => receive(message)), false);
  return (message) => host.receive(message);
}
