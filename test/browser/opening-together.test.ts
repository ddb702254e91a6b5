import { expect, test } from 'vitest';
import { column } from '../support/results.js';
import { openReady, uniqueName } from '../support/targets.js';
import workerUrl from './late-sqlite.worker.ts?worker&url';

const migrations = [`CREATE TABLE t (v); INSERT INTO t VALUES ('kept')`];

test.each(['opfs', 'indexeddb'] as const)(
  'what is stored in %s is opened while SQLite loads, and can then be replaced',
  async (storage) => {
    const options = { name: uniqueName(), migrations };
    await (await openReady({ ...options, storage })).close();

    const db = await openReady({
      ...options,
      worker: () => new Worker(workerUrl, { type: 'module' }),
    });
    const backup = await db.export();
    await db.execute(`INSERT INTO t VALUES ('undone')`);
    // In OPFS, this adds files to the pool.
    await db.import(backup);
    await db.execute(`INSERT INTO t VALUES ('added')`);
    await db.close();

    expect(await column(await openReady(options), 'SELECT v FROM t')).toEqual(['kept', 'added']);
  },
);
