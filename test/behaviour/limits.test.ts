import { sql } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column, deferred, expectCode, numbers } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';

const migrations = ['CREATE TABLE t (v)'];
const ENDLESS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)';

describeEachTarget('limits and aborting', (open) => {
  test('an endless statement is stopped, and the database lives on', async () => {
    const db = await open({ migrations, statementTimeoutMs: 50 });
    const [before, read, write, after] = [
      db.execute('INSERT INTO t VALUES (1)'),
      db.execute(`${ENDLESS} SELECT max(i) FROM n`),
      db.execute(`${ENDLESS} INSERT INTO t SELECT i FROM n WHERE i % 1000 = 0`),
      db.execute('INSERT INTO t VALUES (2)'),
    ];
    await Promise.all([
      expectCode(read, 'STATEMENT_TIMEOUT', /statementTimeoutMs/),
      expectCode(write, 'STATEMENT_TIMEOUT'),
      expectCode(db.iterate(`${ENDLESS} SELECT max(i) FROM n`).next(), 'STATEMENT_TIMEOUT'),
      before,
      after,
    ]);
    expect(await column(db, 'SELECT v FROM t')).toEqual([1, 2]);
  });

  test('migrations and VACUUM have no time limit', async () => {
    const fill = `CREATE TABLE t (v PRIMARY KEY); ${numbers(100_000)} INSERT INTO t SELECT i FROM n`;
    const db = await open({ migrations: [fill], statementTimeoutMs: 0.001 });
    await db.execute('VACUUM');
    await expectCode(db.query('SELECT sum(v) FROM t'), 'STATEMENT_TIMEOUT');
  });

  test('a result that is too large points to iterate, which can read it', async () => {
    const db = await open({ migrations, maxResultBytes: 1_000 });
    const large = `${numbers(1_000)} SELECT i FROM n`;
    await expectCode(db.query(large), 'RESULT_TOO_LARGE', /iterate/);
    await expectCode(db.execute(`INSERT INTO t ${large} RETURNING v`), 'RESULT_TOO_LARGE');
    expect(await column(db, 'SELECT count(*) FROM t')).toEqual([0]);
    let sum = 0;
    for await (const { i } of db.iterate<{ i: number }>(large)) sum += i;
    expect(sum).toBe(500_500);
  });

  test('a call that is aborted while it waits never runs', async () => {
    const db = await open({ migrations });
    const [begun, blocker] = [deferred(), deferred()];
    const blocking = db.transaction(() => (begun.resolve(), blocker.promise));
    const controller = new AbortController();
    const { signal } = controller;
    const waiting = [
      db.execute(sql`INSERT INTO t VALUES (${1})`, { signal }),
      db.batch(['INSERT INTO t VALUES (2)'], { signal }),
      db.transaction((tx) => tx.execute('INSERT INTO t VALUES (3)'), { signal }),
      db.query('SELECT 1', [], { signal }),
    ].map((call) => expectCode(call, 'ABORTED'));
    await begun.promise;
    controller.abort('no longer needed');
    for (const error of await Promise.all(waiting)) expect(error.cause).toBe('no longer needed');
    blocker.resolve();
    await blocking;
    await expectCode(db.execute('INSERT INTO t VALUES (4)', [], { signal }), 'ABORTED');
    expect(await column(db, 'SELECT v FROM t')).toEqual([]);
  });

  test('a write that has started reports its true outcome, and a transaction rolls back', async () => {
    const db = await open({ migrations });
    const controller = new AbortController();
    const { signal } = controller;
    await db.query('SELECT 1');
    // A listener hears of a commit just before its promise resolves.
    db.onChange(['t'], () => controller.abort());
    expect(await db.execute('INSERT INTO t VALUES (1)', [], { signal })).toMatchObject({
      changes: 1,
    });

    const second = new AbortController();
    const aborted = db.transaction((tx) => tx.execute('DELETE FROM t').then(() => second.abort()), {
      signal: second.signal,
    });
    await expectCode(aborted, 'ABORTED');
    expect(await column(db, 'SELECT v FROM t')).toEqual([1]);
  });
});
