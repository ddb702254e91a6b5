import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';

const family = `CREATE TABLE parent (id INTEGER PRIMARY KEY);
  CREATE TABLE child (id REFERENCES parent ON DELETE CASCADE);
  INSERT INTO parent VALUES (1); INSERT INTO child VALUES (1);`;

describeEachTarget('migrations', (open) => {
  test('scripts and functions run in order, and are counted', async () => {
    const db = await open({
      migrations: ['CREATE TABLE t (v)', (tx) => tx.execute('INSERT INTO t VALUES (?)', [1]), ''],
    });
    expect(await column(db, 'SELECT v FROM t')).toEqual([1]);
    expect(await column(db, 'PRAGMA user_version')).toEqual([3]);
  });

  test('a table can be rebuilt without cascading', async () => {
    const rebuild = `PRAGMA foreign_keys=ON; CREATE TABLE next (id INTEGER PRIMARY KEY, name);
      INSERT INTO next SELECT id, '' FROM parent; DROP TABLE parent; ALTER TABLE next RENAME TO parent`;
    const db = await open({ migrations: [family, rebuild] });
    expect(await column(db, 'SELECT id FROM child')).toEqual([1]);
    await db.execute('DELETE FROM parent');
    expect(await column(db, 'SELECT id FROM child')).toEqual([]);
  });

  test('a function may switch foreign keys off and on, to no effect', async () => {
    const toggle = ['PRAGMA foreign_keys = OFF', 'PRAGMA foreign_keys = ON'];
    const db = await open({
      migrations: [family, (tx) => tx.batch([...toggle, 'REPLACE INTO parent VALUES (1)'])],
    });
    expect(await column(db, 'SELECT id FROM child')).toEqual([1]);
  });

  test('one that leaves an orphan fails', async () => {
    const opening = open({ migrations: [family, 'DELETE FROM parent'] });
    await expectCode(opening, 'MIGRATION_FAILED', /Migration 2.*child has no parent in parent/);
  });

  test('a failure names the migration and keeps its cause', async () => {
    const cause = new Error('no network');
    const opening = open({ migrations: [() => Promise.reject(cause)] });
    const error = await expectCode(opening, 'MIGRATION_FAILED', /Migration 1.*no network/);
    expect(error.cause).toBe(cause);
  });
});
