import type { WorkloadName } from '../../catalogue.js';
import { bulkInsert, burst, pointRead, readMany, write } from './calls.js';
import type { Fixture } from './fixture.js';
import { List, Lookups } from './live-views.js';
import { edit, mountLookups, type LiveFixture } from './live.js';

/** `reopen` spans page loads, so it is the runner's. */
export type PageWorkload = Exclude<WorkloadName, 'reopen'>;

/** Gives milliseconds. */
type Workload = ((fixture: Fixture) => Promise<number>) & { needsHooks?: true };

function live(workload: (fixture: LiveFixture) => Promise<number>): Workload {
  const run = (fixture: Fixture) => workload({ ...fixture, hooks: fixture.store.hooks! });
  return Object.assign(run, { needsHooks: true as const });
}

export const workloads: Record<PageWorkload, Workload> = {
  bulk20k: (fixture) => bulkInsert(fixture, { atLeast: 1, atMost: 7 }),
  pointRead,
  read10k: (fixture) => readMany(fixture, 10_000),
  write,
  burst300: (fixture) => burst(fixture, 300),
  edit50: live((fixture) => edit(fixture, List, 50)),
  edit5k: live((fixture) => edit(fixture, List, 5000)),
  mount500q: live((fixture) => mountLookups(fixture, 500)),
  edit500q: live((fixture) => edit(fixture, Lookups, 500)),
};
