import { expect, onTestFinished, test, vi } from 'vitest';
import { openMemory } from '../support/targets.js';

const INTERVAL_MS = 3_600_123;

test.each(['stop', 'close'])('its timer does not keep Node alive, and ends at %s', async (end) => {
  const [set, clear] = [vi.spyOn(globalThis, 'setTimeout'), vi.spyOn(globalThis, 'clearTimeout')];
  onTestFinished(() => void vi.restoreAllMocks());
  const db = await openMemory({ migrations: ['CREATE TABLE t (x)'] });
  const stop = db.watch('SELECT * FROM t', () => {}, undefined, { throttleMs: INTERVAL_MS });
  await db.execute('INSERT INTO t VALUES (1)');
  const timers = set.mock.results.filter((_, at) => set.mock.calls[at]![1] === INTERVAL_MS);
  expect(timers.map(({ value }) => value.hasRef())).toEqual([false]);

  if (end === 'stop') stop();
  else await db.close();
  await expect.poll(() => clear.mock.calls.flat()).toContain(timers[0]!.value);
});
