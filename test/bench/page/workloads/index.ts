import type { WorkloadName } from '../../catalogue.js';
import { bulkInsert, burst, pointRead, readMany, write } from './calls.js';
import type { Fixture } from './fixture.js';
import { List, Lookups } from './live-views.js';
import { edit, mountLookups, type LiveFixture } from './live.js';

/** `reopen` spans page loads, so it is the runner's. */
export type PageWorkload = Exclude<WorkloadName, 'reopen'>;

/** Gives milliseconds, or undefined for a contender that cannot do it. */
type Workload = (fixture: Fixture) => Promise<number> | undefined;

function live(workload: (fixture: LiveFixture) => Promise<number>): Workload {
  return (fixture) => fixture.store.hooks && workload({ ...fixture, hooks: fixture.store.hooks });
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
