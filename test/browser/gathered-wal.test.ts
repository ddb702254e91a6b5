import type { DatabaseOptions } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column } from '../support/results.js';
import { openReady, uniqueName } from '../support/targets.js';
import workerUrl from './gathered-wal.worker.ts?worker&url';

const INSERT = `INSERT INTO t VALUES (printf('%.*c', ?, 'x'))`;

async function open(options?: DatabaseOptions) {
  let worker: Worker;
  const db = await openReady({
    name: uniqueName(),
    storage: 'opfs',
    migrations: ['CREATE TABLE t (v)'],
    worker: () => (worker = new Worker(workerUrl, { type: 'module' })),
    ...options,
  });
  /** The lengths of the rows that a new worker finds, after this one had no time to close. */
  async function afterCrash() {
    worker.terminate();
    expect(await column(db, 'PRAGMA integrity_check')).toEqual(['ok']);
    return column(db, `SELECT length(v) FROM t WHERE ltrim(v, 'x') = ''`);
  }
  return { db, afterCrash };
}

test('a commit takes a few writes to OPFS, and not two for each page', async () => {
  const { db } = await open();
  const count = async () => Number((await column(db, 'SELECT opfs_writes()'))[0]);
  await db.execute(INSERT, [1]);
  for (const [length, atMost] of [
    [1, 2],
    [1_000_000, 8],
  ] as const) {
    const before = await count();
    await db.execute(INSERT, [length]);
    expect((await count()) - before).toBeLessThanOrEqual(atMost);
  }
});

test.each(['full', 'relaxed'] as const)(
  'with %s durability, commits of any size outlive their worker',
  async (durability) => {
    const { db, afterCrash } = await open({ durability });
    const lengths = [1, 9_000, 245_000, 255_000, 265_000, 700_000];
    for (const length of lengths) await db.execute(INSERT, [length]);
    // The next commit starts the WAL over.
    await db.execute('PRAGMA wal_checkpoint');
    await db.execute(INSERT, [300_000]);
    // Pages that spill, and then change again, have their frames and checksums rewritten.
    await db.execute('PRAGMA cache_size = 10');
    await db.batch([
      { sql: INSERT, params: [400_000] },
      { sql: `UPDATE t SET v = upper(v) WHERE rowid = last_insert_rowid()` },
      { sql: `UPDATE t SET v = lower(v) WHERE rowid = last_insert_rowid()` },
    ]);
    expect(await afterCrash()).toEqual([...lengths, 300_000, 400_000]);
  },
);

test('at whichever of its writes the disk fills up, a commit is refused, and the next is kept', async () => {
  const { db, afterCrash } = await open();
  const kept: number[] = [];
  for (let nth = 1; !kept.includes(600_000); nth++) {
    await db.query('SELECT fill_disk_at(?)', [nth]);
    await db.execute(INSERT, [600_000]).then(
      () => kept.push(600_000),
      (error) => expect(error).toMatchObject({ code: 'SQLITE_FULL' }),
    );
    await db.query('SELECT fill_disk_at(NULL)');
    await db.execute(INSERT, [nth]);
    kept.push(nth);
  }
  expect(kept.length).toBeGreaterThan(3);
  expect(await afterCrash()).toEqual(kept);
});
