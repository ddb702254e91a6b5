import { deleteDatabase, type Database } from 'react-live-sqlite';
import type { ScalingName } from '../../catalogue.js';
import { sample } from '../../sample.js';
import { createArrivals } from '../arrivals.js';
import { checkEqual } from '../check.js';
import { openOurs, storeOf } from '../our-store.js';
import { GET } from '../statements.js';
import { spreadId, type Todo } from '../todos.js';
import { bulkInsert, readMany } from '../workloads/calls.js';
import { createFixture } from '../workloads/fixture.js';

const scalings: Record<ScalingName, (db: Database, size: number) => Promise<number>> = {
  scaleEdit: editAmongLookups,
  scaleInsert: async (db, rows) =>
    bulkInsert(await createFixture(storeOf(db), rows), { atLeast: 3, atMost: 3 }),
  scaleRead: async (db, rows) => readMany(await createFixture(storeOf(db), rows), rows),
};

/** Each size has a new database and a new worker, so that neither warms up the other. */
export async function measureScaling(name: ScalingName, size: number): Promise<number> {
  const db = await openOurs({ name }, { storage: 'opfs', role: 'leader' });
  const ms = await scalings[name](db, size);
  await db.close();
  await deleteDatabase(name);
  return ms;
}

/** From an update's call to its `watch` listener: the worker's time, its flush and one trip. */
async function editAmongLookups(db: Database, lookups: number): Promise<number> {
  const { store, expected, planEdit } = await createFixture(storeOf(db));
  const arrivals = createArrivals();
  const watched = expected.slice(0, lookups);
  await arrivals.time(watched, () => {
    for (const { id } of watched) {
      db.watch<Todo>({ sql: GET, params: [id] }, ([row]) => row && arrivals.arrive(id, row.title));
    }
  });
  checkEqual('The number of live queries', (await db.stats()).liveQueries, lookups);
  return sample({ atLeast: 20, atMost: 400 }, (index) => {
    const todo = planEdit(spreadId(index, lookups));
    return arrivals.time([todo], () => store.rename(todo.id, todo.title));
  });
}
