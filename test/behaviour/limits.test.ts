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

  test('a statement of few steps, each of them slow, is stopped too', async () => {
    const fill = `CREATE TABLE t (v); ${numbers(2_000)} INSERT INTO t SELECT printf('%.4000c', 'a') FROM n`;
    const db = await open({ migrations: [fill], statementTimeoutMs: 20 });
    // Some ten billion comparisons, in 10,000 steps.
    const like = sql`SELECT count(*) FROM t WHERE v LIKE ${`%${'a'.repeat(2_000)}b`}`;
    await expectCode(db.query(like), 'STATEMENT_TIMEOUT');
  });

  test('what would overflow the stack is refused, and all up to the limits works', async () => {
    const db = await open({ migrations });
    await db.execute('INSERT INTO t VALUES (?)', ['a'.repeat(4_000)]);
    for (const [operator, wildcard] of [
      ['LIKE', '%a'],
      ['GLOB', '*a'],
    ] as const) {
      const match = (count: number) =>
        db.query(`SELECT 1 FROM t WHERE v ${operator} ?`, [wildcard.repeat(count)]);
      expect(await match(2_000)).toHaveLength(1);
      await expectCode(match(4_000), 'SQLITE_ERROR', /limit of 4000 bytes/);
    }
    const each = (count: number, make: (i: number) => string) =>
      Array.from({ length: count }, (_, i) => make(i));
    const views = (count: number) =>
      `CREATE TEMP VIEW v0 AS SELECT 1 AS x; ${each(count, (i) => `CREATE TEMP VIEW v${i + 1} AS SELECT count(x) AS x FROM v${i};`).join('')}
       SELECT * FROM v${count}`;
    await expectCode(db.executeScript(views(990)), 'SQLITE_ERROR', /nested too deep.*400/);
    await db.executeScript(views(390));
    const terms = each(990, (i) => `v > ${i}`).join(' OR ');
    expect(await column(db, `SELECT count(*) FROM t WHERE ${terms}`)).toEqual([1]);
  });

  test('a value that is too large is refused before it is copied', async () => {
    const db = await open({ migrations });
    const { heapBytes } = await db.stats();
    const huge = new Uint8Array(1_000_000_001);
    for (const value of [huge, huge.buffer])
      await expectCode(
        db.execute('INSERT INTO t VALUES (?)', [value]),
        'SQLITE_TOOBIG',
        /Parameter 1/,
      );
    expect((await db.stats()).heapBytes).toBe(heapBytes);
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
    const blocking = db.transaction(() => (begun.resolve(), blocker.promise), {
      timeoutMs: Infinity,
    });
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
