import { expect, test } from 'vitest';
import { openReady, uniqueName } from '../support/targets.js';

test('a run that the leader still owed comes from the next, which goes on throttling', async () => {
  const options = { name: uniqueName(), migrations: ['CREATE TABLE t (x)'] };
  const leader = await openReady(options);
  const follower = await openReady(options);
  const seen: unknown[] = [];
  follower.watch('SELECT count(*) AS n FROM t', ([row]) => seen.push(row!.n), undefined, {
    throttleMs: 3_600_000,
  });
  await expect.poll(() => seen).toEqual([0]);
  await leader.execute('INSERT INTO t VALUES (1)');
  await follower.stats();
  expect(seen).toEqual([0]);

  await leader.close();
  await expect.poll(() => seen).toEqual([0, 1]);
  await follower.execute('INSERT INTO t VALUES (2)');
  await follower.stats();
  expect(seen).toEqual([0, 1]);
});
