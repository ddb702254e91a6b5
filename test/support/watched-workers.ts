import type { Plan, Sighting } from './watched.worker.js';
import workerUrl from './watched.worker.ts?worker&url';

// The first request bundles the script, which a worker must not have to wait for.
await fetch(workerUrl);

/** A `worker` option whose workers follow these plans in turn, and then the last one again. */
export function watchedWorkers(...plans: Plan[]) {
  const sightings = new Set<Sighting>();
  let count = 0;
  const create = () => {
    const name = JSON.stringify(plans[count++] ?? plans.at(-1));
    const worker = new Worker(workerUrl, { type: 'module', name });
    worker.addEventListener('message', (event) => {
      if (!event.data.sighting) return;
      sightings.add(event.data.sighting);
      event.stopImmediatePropagation();
    });
    return worker;
  };
  return Object.assign(create, { sightings });
}
