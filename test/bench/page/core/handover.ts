import type { Database } from 'react-live-sqlite';
import { timed } from '../../sample.js';
import { checkEqual } from '../check.js';
import { openOurs, storeOf } from '../our-store.js';
import { newTitle } from '../todos.js';
import { createFixture } from '../workloads/fixture.js';

const open = (role: 'leader' | 'follower') =>
  openOurs({ name: 'handover' }, { storage: 'opfs', role });

let follower: Database;
let takingOver: Promise<number>;

export const handover = {
  async fill(): Promise<void> {
    await createFixture(storeOf(await open('leader')));
  },

  /** From `openDatabase`, with no other tab, to the first answered write. */
  timeColdOpen: () =>
    timeToWrite(
      () => open('leader'),
      () => true,
    ),

  async follow(): Promise<void> {
    follower = await open('follower');
  },

  /** Starts the clock. The runner closes the leader's tab next. */
  startTakeover(): void {
    // The old leader may still answer a write or two, which must not stop the clock.
    takingOver = timeToWrite(
      async () => follower,
      () => follower.getStatus().role === 'leader',
    );
  },

  timeTakeover: () => takingOver,
};

async function timeToWrite(connect: () => Promise<Database>, counts: () => boolean) {
  const { ms, result } = await timed(async () => {
    const store = storeOf(await connect());
    for (;;) {
      const title = `${newTitle()} ${performance.timeOrigin}`;
      await store.rename(1, title);
      if (counts()) return { store, title };
    }
  });
  checkEqual('The stored title', (await result.store.get(1))?.title, result.title);
  return ms;
}
