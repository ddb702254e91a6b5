import type { Queryable, Transaction } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column, deferred, expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';
import { changesOf, watching } from '../support/watching.js';

const migrations = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY);
   CREATE TABLE late (id REFERENCES t DEFERRABLE INITIALLY DEFERRED)`,
];
const insert = (db: Queryable, id: number) => db.execute('INSERT INTO t VALUES (?)', [id]);
const ids = (db: Queryable) => column(db, 'SELECT id FROM t');

describeEachTarget('transactions', (open) => {
  test('other callers wait, and never see what is rolled back', async () => {
    const db = await open({ migrations });
    const live = await watching(db, 'SELECT id FROM t');
    const reports = changesOf(db, ['t']);
    const problem = new Error('changed my mind');
    let outside: Promise<unknown> | undefined;
    const undone = db.transaction(async (tx) => {
      await insert(tx, 1);
      outside = ids(db);
      expect(await ids(tx)).toEqual([1]);
      throw problem;
    });
    await expect(undone).rejects.toBe(problem);
    expect(await outside).toEqual([]);
    expect(live.results).toEqual([[]]);
    expect(reports).toEqual([]);
  });

  test('a commit is told once, with its last state', async () => {
    const db = await open({ migrations });
    const live = await watching(db, 'SELECT count(*) AS n FROM t');
    const reports = changesOf(db, ['t', 'late']);
    const result = await db.transaction(async (tx) => {
      await insert(tx, 1);
      await insert(tx, 2);
      const nested = tx.transaction(async (inner) => {
        await inner.execute('INSERT INTO late VALUES (1)');
        throw new Error('undo');
      });
      await expect(nested).rejects.toThrow('undo');
      return 'done';
    });
    expect(result).toBe('done');
    expect(live.results).toEqual([[{ n: 0 }], [{ n: 2 }]]);
    expect(reports).toEqual([['t']]);
  });

  test('nested transactions that start together do not undo each other', async () => {
    const db = await open({ migrations });
    await db.transaction((tx) =>
      Promise.allSettled([
        tx.transaction(async (inner) => {
          await insert(inner, 1);
          await inner.transaction((innermost) => insert(innermost, 2));
          throw new Error('undo');
        }),
        insert(tx, 3),
        tx.transaction((inner) => insert(inner, 4)),
      ]),
    );
    expect(await ids(db)).toEqual([3, 4]);
  });

  test('a statement that fails and is caught leaves the rest', async () => {
    const db = await open({ migrations });
    await db.transaction(async (tx) => {
      await insert(tx, 1);
      await expectCode(
        tx.batch(['INSERT INTO t VALUES (2)', 'INSERT INTO t VALUES (1)']),
        'SQLITE_CONSTRAINT_PRIMARYKEY',
      );
      await expectCode(tx.execute('COMMIT'), 'STATEMENT_REFUSED');
      await insert(tx, 3);
    });
    expect(await ids(db)).toEqual([1, 3]);
  });

  test('once SQLite has rolled it back, later statements do not run outside it', async () => {
    const db = await open({ migrations });
    const lost = db.transaction(async (tx) => {
      await insert(tx, 1);
      await Promise.allSettled([tx.execute('INSERT OR ROLLBACK INTO t VALUES (1)'), insert(tx, 2)]);
      await insert(tx, 3).catch(() => {});
    });
    await expectCode(lost, 'TRANSACTION_CLOSED', /UNIQUE/);
    const uncaught = db.transaction((tx) =>
      tx.execute('INSERT OR ROLLBACK INTO t VALUES (1), (1)'),
    );
    await expectCode(uncaught, 'SQLITE_CONSTRAINT_PRIMARYKEY');
    expect(await ids(db)).toEqual([]);
  });

  test('a commit that fails on a deferred key rolls back', async () => {
    const db = await open({ migrations });
    const orphan = db.transaction((tx) =>
      tx.batch(['INSERT INTO t VALUES (1)', 'INSERT INTO late VALUES (2)']),
    );
    await expectCode(orphan, 'SQLITE_CONSTRAINT_FOREIGNKEY');
    await insert(db, 5);
    expect(await ids(db)).toEqual([5]);
  });

  test('awaiting db inside a transaction ends it, and names the cause', async () => {
    const db = await open({ migrations });
    const stuck = db.transaction(
      async (tx) => {
        await insert(tx, 1);
        await ids(db);
      },
      { timeoutMs: 100 },
    );
    await expectCode(stuck, 'TRANSACTION_TIMEOUT', /db instead of tx/);
    await expectCode(
      db.transaction(() => deferred().promise, { timeoutMs: 20 }),
      'TRANSACTION_TIMEOUT',
    );
    expect(await ids(db)).toEqual([]);
  });

  test('tx cannot be used after its callback', async () => {
    const db = await open({ migrations });
    let kept!: Transaction;
    await db.transaction(async (tx) => {
      await tx.transaction((inner) => void (kept = inner));
      await expectCode(insert(kept, 1), 'TRANSACTION_CLOSED');
      kept = tx;
    });
    await expectCode(insert(kept, 1), 'TRANSACTION_CLOSED');
    expect(await ids(db)).toEqual([]);
  });

  test('transactions that start together run one after another', async () => {
    const db = await open({ migrations });
    const next = () => db.transaction(async (tx) => insert(tx, (await ids(tx)).length + 1));
    await Promise.all([next(), next(), next()]);
    expect(await ids(db)).toEqual([1, 2, 3]);
  });
});
