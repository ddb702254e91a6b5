import { expect, test, vi } from 'vitest';
import { Connection } from '../../worker/sqlite/connection.js';
import { fillTracker, SCREENS } from '../support/issue-tracker.js';
import { openMemory } from '../support/targets.js';
import { watching } from '../support/watching.js';

/** A tracker, and a count of the steps that SQLite's virtual machine takes in it. */
async function openCounted(issues: number) {
  const setUp = vi.spyOn(Connection.prototype, 'setUp');
  const db = await openMemory();
  const connection = setUp.mock.contexts.at(-1) as Connection;
  setUp.mockRestore();
  await fillTracker(db, issues);
  async function stepsOf(work: () => Promise<unknown>) {
    const before = connection.steps;
    await work();
    return connection.steps - before;
  }
  return { db, stepsOf };
}

test('under each screen, an edit takes about as many steps at 100,000 rows as at 10,000', async () => {
  const steps: Record<string, number[]> = {};
  for (const size of [10_000, 100_000]) {
    const { db, stepsOf } = await openCounted(size);
    let id = 0;
    const edit = () =>
      db.execute(
        "UPDATE issues SET status = 'open', points = 3, title = 'Edit 7', modified = ? WHERE id = ?",
        [size + (id += 48), id],
      );
    for (const [name, sql] of Object.entries(SCREENS)) {
      const live = await watching(db, sql);
      // The first write also installs triggers.
      await edit();
      (steps[name] ??= []).push(
        await stepsOf(async () => {
          for (let n = 0; n < 10; n++) await edit();
        }),
      );
      expect(live.results).toHaveLength(12);
      expect(live.now).toEqual(await db.query(sql));
      live.stop();
    }
  }
  for (const [name, [small, large]] of Object.entries(steps)) {
    expect(large, name).toBeLessThan(1.5 * small!);
  }
});

test('a bulk write, or one that reaches most rows, costs little more than a rerun', async () => {
  const { db, stepsOf } = await openCounted(10_000);
  const bulk = () => db.execute('UPDATE issues SET points = points + 1 WHERE id % 2');
  const alone = await stepsOf(bulk);
  const rerun = await stepsOf(() => db.query(SCREENS.totals));
  const live = await watching(db, SCREENS.totals);
  const many = await stepsOf(async () => {
    for (let n = 0; n < 8; n++) await bulk();
  });
  // The triggers that report the rows take their share too.
  expect(many / 8).toBeLessThan(2 * alone + 1.5 * rerun);
  expect(live.now).toEqual(await db.query(SCREENS.totals));

  // The second edit after them is followed again.
  const edit = () => db.execute('UPDATE issues SET points = points + 1 WHERE id = 1');
  await edit();
  await edit();
  expect(await stepsOf(edit)).toBeLessThan(rerun / 20);
});
