import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';
import { watching } from '../support/watching.js';

const migrations = [
  'CREATE TABLE parent (id INTEGER PRIMARY KEY); CREATE TABLE child (id REFERENCES parent ON DELETE CASCADE)',
];

describeEachTarget('scripts', (open) => {
  test('a dump restores with foreign keys off, and they are on again after it', async () => {
    const db = await open({ migrations });
    await db.executeScript(`PRAGMA foreign_keys=OFF; BEGIN TRANSACTION;
      INSERT INTO child VALUES (1); INSERT INTO parent VALUES (1); COMMIT;`);
    const children = await watching(db, 'SELECT * FROM child');
    expect(children.now).toEqual([{ id: 1 }]);
    await expectCode(db.execute('INSERT INTO child VALUES (2)'), 'SQLITE_CONSTRAINT_FOREIGNKEY');
    await db.execute('DELETE FROM parent');
    expect(children.now).toEqual([]);
  });

  test('a script that fails changes nothing, even past its own COMMIT', async () => {
    const db = await open({ migrations });
    const error = await expectCode(
      db.executeScript(`PRAGMA foreign_keys=OFF; BEGIN; INSERT INTO parent VALUES (1); COMMIT;
        CREATE TABLE extra (x); INSERT INTO parent VALUES (1);`),
      'SQLITE_CONSTRAINT_PRIMARYKEY',
    );
    expect(error.sql).toBe('INSERT INTO parent VALUES (1);');
    expect(await column(db, 'SELECT id FROM parent')).toEqual([]);
    expect(await column(db, `SELECT 1 FROM sqlite_schema WHERE name = 'extra'`)).toEqual([]);
    expect(await column(db, 'PRAGMA foreign_keys')).toEqual([1]);
  });

  test("a script's own rollbacks and savepoints work", async () => {
    const db = await open({ migrations });
    await db.executeScript(`BEGIN; INSERT INTO parent VALUES (1); ROLLBACK;
      SAVEPOINT level; INSERT INTO parent VALUES (2);
      SAVEPOINT b; INSERT INTO parent VALUES (3); ROLLBACK TO B; INSERT INTO parent VALUES (4);
      RELEASE level;`);
    expect(await column(db, 'SELECT id FROM parent')).toEqual([2, 4]);
    await expectCode(db.executeScript('RELEASE level'), 'SQLITE_ERROR', /no such savepoint/);
    await expectCode(db.executeScript('COMMIT'), 'SQLITE_ERROR', /no transaction/);
  });

  test('a script that was cut short, or cannot run in a transaction, is refused', async () => {
    const db = await open({ migrations });
    const insert = 'INSERT INTO parent VALUES (1);';
    await expectCode(db.executeScript(`BEGIN; ${insert}`), 'INCOMPLETE_SCRIPT');
    await expectCode(db.executeScript(`${insert} VACUUM`), 'STATEMENT_REFUSED', /db\.execute/);
    await expectCode(db.executeScript(`${insert} PRAGMA journal_mode=OFF`), 'STATEMENT_REFUSED');
    await expectCode(db.executeScript(`${insert} SELECT ?`), 'INVALID_PARAMETERS');
    expect(await column(db, 'SELECT id FROM parent')).toEqual([]);
  });

  test('a virtual table that a dump writes into the schema works at once', async () => {
    const db = await open();
    const live = await watching(db, 'SELECT id FROM boxes');
    await db.executeScript(`BEGIN; PRAGMA writable_schema=ON;
      INSERT INTO sqlite_schema VALUES ('table','boxes','boxes',0,'CREATE VIRTUAL TABLE boxes USING rtree(id,a,b)');
      CREATE TABLE boxes_rowid (rowid INTEGER PRIMARY KEY, nodeno);
      CREATE TABLE boxes_node (nodeno INTEGER PRIMARY KEY, data);
      INSERT INTO boxes_node VALUES (1, zeroblob(820));
      CREATE TABLE boxes_parent (nodeno INTEGER PRIMARY KEY, parentnode);
      PRAGMA writable_schema=OFF; COMMIT;`);
    await db.execute('INSERT INTO boxes VALUES (1, 0, 1)');
    expect(live.now).toEqual([{ id: 1 }]);
  });

  test('a script that damages the schema is rolled back', async () => {
    const db = await open({ migrations });
    await expectCode(
      db.executeScript(
        `PRAGMA writable_schema=ON; UPDATE sqlite_schema SET sql = 'CREATE junk' WHERE name = 'child'`,
      ),
      'SQLITE_CORRUPT',
    );
    expect(await db.query('SELECT * FROM child')).toEqual([]);
  });
});
