import type { Database, Statement } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { describeEachTarget } from '../support/targets.js';
import { runsDuring, watching } from '../support/watching.js';

const migrations = ['CREATE TABLE t (id INTEGER PRIMARY KEY, code TEXT); CREATE TABLE other (x)'];
const COUNT = 'SELECT count(*) AS n FROM t';
const INSERT = 'INSERT INTO t DEFAULT VALUES';
const AN_HOUR = 3_600_000;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Keeps the `n` of each result, or the code of each error. Resolves after the first. */
async function throttled(db: Database, throttleMs: number, statement: Statement = COUNT) {
  const seen: unknown[] = [];
  let stop = () => {};
  await new Promise<void>((resolve) => {
    stop = db.watch(
      statement,
      ([row]) => (seen.push(row?.n), resolve()),
      (error) => (seen.push(error.code), resolve()),
      { throttleMs },
    );
  });
  return { seen, stop, endsOn: (last: unknown) => expect.poll(() => seen.at(-1)).toBe(last) };
}

describeEachTarget('throttleMs', (open) => {
  test('each kind of write resolves before the run that it causes, though that is due', async () => {
    const db = await open({ migrations });
    const live = await throttled(db, 1);
    const writes = [
      () => db.execute(INSERT),
      () => db.executeMany(INSERT, [[]]),
      () => db.batch([INSERT]),
      () => db.executeScript(INSERT),
      () => db.transaction((tx) => tx.execute(INSERT)),
    ];
    for (const [index, write] of writes.entries()) {
      await sleep(5);
      expect(await write().then(() => live.seen.at(-1))).toBe(index);
      await live.endsOn(index + 1);
    }
  });

  test('it runs at most once per interval, keeps up during a stream, and ends on the last', async () => {
    const db = await open({ migrations });
    const start = performance.now();
    const live = await throttled(db, 40);
    let count = 0;
    const streams = Array.from({ length: 10 }, async () => {
      for (; live.seen.length < 4; count++) await db.execute(INSERT);
    });
    await Promise.all(streams);
    await live.endsOn(count);
    const { liveQueryRuns } = await db.stats();
    // Timers count in whole milliseconds.
    expect(liveQueryRuns - 1).toBeLessThanOrEqual((performance.now() - start) / 39);
    expect(live.seen).toEqual([...new Set(live.seen as number[])].sort((a, b) => a - b));
  });

  test('it does not hold back the same SQL without it, or with 0', async () => {
    const db = await open({ migrations });
    // The second is more than a timer can hold.
    const slow = [await throttled(db, AN_HOUR), await throttled(db, 2 ** 40)];
    const [plain, zero] = [await watching(db, COUNT), await throttled(db, 0)];
    await sleep(5);
    await db.execute(INSERT);
    expect([plain.now, zero.seen]).toEqual([[{ n: 1 }], [0, 1]]);
    await db.stats();
    expect(slow.map(({ seen }) => seen)).toEqual([[0], [0]]);
  });

  test('a run that comes due inside a transaction waits for its end', async () => {
    const db = await open({ migrations });
    const live = await throttled(db, 30);
    void db.execute(INSERT);
    void db.execute('INSERT INTO other VALUES (1)');
    const undone = db.transaction(async (tx) => {
      await tx.execute(INSERT);
      await sleep(80);
      await tx.execute(INSERT);
      throw new Error('undo');
    });
    await expect(undone).rejects.toThrow('undo');
    await live.endsOn(1);
    expect(live.seen).toEqual([0, 1]);
  });

  test('writes work while it has yet to learn that the column it looks up is gone', async () => {
    const db = await open({ migrations });
    await db.execute('CREATE INDEX by_code ON t (code)');
    await throttled(db, AN_HOUR, `SELECT id AS n FROM t WHERE code = 'a'`);
    await db.executeScript('DROP INDEX by_code; ALTER TABLE t DROP COLUMN code');
    await expect(db.execute(INSERT)).resolves.toMatchObject({ changes: 1 });
  });

  test('it follows changes to the schema, also when a plain write comes before its run', async () => {
    const db = await open({ migrations });
    const live = await throttled(db, 30, 'SELECT count(*) AS n FROM v');
    expect(live.seen).toEqual(['SQLITE_ERROR']);
    await db.execute('CREATE VIEW v AS SELECT * FROM t');
    await live.endsOn(0);
    await db.executeScript('DROP VIEW v; CREATE VIEW v AS SELECT * FROM other');
    await db.execute('INSERT INTO other VALUES (1)');
    await live.endsOn(1);
    await db.execute('INSERT INTO other VALUES (2)');
    await live.endsOn(2);
  });

  test('a run that is owed ends with its query, and none comes without a commit', async () => {
    const db = await open({ migrations });
    const live = await throttled(db, 20);
    await throttled(db, 20, 'SELECT count(*) AS n FROM other');
    await db.execute(INSERT);
    live.stop();
    expect(await runsDuring(db, () => sleep(60))).toBe(0);
  });

  test('a value that is no interval is refused', async () => {
    const db = await open();
    const refusal = expect.objectContaining({ code: 'INVALID_ARGUMENT' });
    for (const throttleMs of [-1, NaN, Infinity, '500', null, 5n, () => 5] as number[]) {
      expect(() => db.watch('SELECT 1', () => {}, undefined, { throttleMs })).toThrow(refusal);
    }
    expect(() => db.watch('SELECT 1', () => {}, undefined, 500 as never)).toThrow(refusal);
    expect(() => db.watch('SELECT 1', () => {}, { throttleMs: 5 } as never)).toThrow(/options/);
  });
});
