import type { Database } from 'react-live-sqlite/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openForTest, openMemory } from '../support/targets.js';

describe("an error's stack", () => {
  const calls: Record<string, (db: Database) => Promise<unknown>> = {
    query: (db) => db.query('SELECT nothing'),
    queryOne: (db) => db.queryOne('SELECT nothing', [], { signal: new AbortController().signal }),
    execute: (db) => db.execute('DELETE FROM missing'),
    batch: (db) => db.batch(['DELETE FROM missing']),
    transaction: (db) => db.transaction((tx) => tx.execute('DELETE FROM missing')),
  };
  const stackOf = (failing: Promise<unknown>) => failing.catch((error: Error) => error.stack);

  test.each(Object.keys(calls))('names who awaits %s, also in a burst', async (method) => {
    const db = await openMemory();
    // With the clock stopped, all of these fall in one period.
    vi.setSystemTime(0);
    onTestFinished(() => void vi.useRealTimers());
    await Promise.all(Array.from({ length: 100 }, () => db.query('SELECT 1')));
    async function saveTheForm() {
      await calls[method]!(db);
    }
    expect(await stackOf(saveTheForm())).toContain('saveTheForm');
  });

  test('names a caller that does not await', async () => {
    const db = await openMemory();
    vi.setSystemTime(1_000);
    onTestFinished(() => void vi.useRealTimers());
    function onClick() {
      return db.execute('DELETE FROM missing').then(() => {});
    }
    expect(await stackOf(onClick())).toMatch(/^DatabaseError: no such table[^]*onClick/);
  });

  test('writes that fail and succeed still settle in order', async () => {
    const db = await openMemory({ migrations: ['CREATE TABLE t (n CHECK (n % 2))'] });
    const order: number[] = [];
    await Promise.all(
      [0, 1, 2, 3].map((n) => {
        const note = () => order.push(n);
        return db.execute('INSERT INTO t VALUES (?)', [n]).then(note, note);
      }),
    );
    expect(order).toEqual([0, 1, 2, 3]);
  });
});

describe('the console', () => {
  function collectErrors() {
    const logged: unknown[] = [];
    const spy = vi.spyOn(console, 'error').mockImplementation((_, error) => logged.push(error));
    onTestFinished(() => spy.mockRestore());
    return logged;
  }

  test('gets a failed open, once for each attempt', async () => {
    const logged = collectErrors();
    const db = openForTest({ storage: 'memory', migrations: ['CREATE TABEL t (n)'] });
    await Promise.allSettled([db.query('SELECT 1'), db.query('SELECT 2')]);
    expect(logged).toEqual([db.getStatus().error]);
    await db.retry().catch(() => {});
    await db.close();
    expect(logged).toMatchObject([{ code: 'MIGRATION_FAILED' }, { code: 'MIGRATION_FAILED' }]);
  });

  test('gets nothing for a close during the open', async () => {
    const logged = collectErrors();
    await openForTest({ storage: 'memory', migrations: ['CREATE TABLE t (n)'] }).close();
    expect(logged).toEqual([]);
  });
});
