import type { Fault } from './faulty.worker.js';
import workerUrl from './faulty.worker.ts?worker&url';

// The first request bundles the script. A worker that had to wait for that could be replaced as
// too slow to start, and the next would get the wrong fault.
await fetch(workerUrl);

/** A `worker` option whose workers have these faults in turn, and then the last one again. */
export function workersWith(...faults: Fault[]) {
  const started: Worker[] = [];
  const create = () => {
    const name = faults[started.length] ?? faults.at(-1);
    const worker = new Worker(workerUrl, { type: 'module', name });
    started.push(worker);
    return worker;
  };
  return Object.assign(create, { started, kill: () => started.at(-1)!.terminate() });
}
