import { describe, expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { changesOf, runsDuring, watching } from '../support/watching.js';

const open = (script: string) => openMemory({ migrations: [script] });

describe('a write in a group', () => {
  const LISTS = `CREATE TABLE lists (id INTEGER PRIMARY KEY);
    CREATE TABLE todos (id INTEGER PRIMARY KEY, list)`;

  test.each([
    ['last_insert_rowid()', 7],
    ['changes()', 2],
    ['total_changes()', 2],
  ])('sees the same %s when the group is run again', async (call, expected) => {
    const db = await open(LISTS);
    await db.execute('INSERT INTO lists VALUES (6), (7)');
    await Promise.all([
      db.execute(`INSERT INTO todos VALUES (507, ${call})`),
      expectCode(
        db.execute('INSERT OR ROLLBACK INTO lists VALUES (7)'),
        'SQLITE_CONSTRAINT_PRIMARYKEY',
      ),
    ]);
    expect(await column(db, 'SELECT list FROM todos')).toEqual([expected]);
  });

  test('does not see the pragma of a later write that took the group down', async () => {
    const db = await open('CREATE TABLE t (v UNIQUE)');
    await Promise.all([
      db.execute("INSERT INTO t VALUES ('a' LIKE 'A')"),
      expectCode(
        db.executeScript(
          'PRAGMA case_sensitive_like = 1; INSERT OR ROLLBACK INTO t VALUES (9), (9)',
        ),
        'SQLITE_CONSTRAINT_UNIQUE',
      ),
    ]);
    expect(await column(db, 'SELECT v FROM t')).toEqual([1]);
  });

  const ADOPT = ['INSERT INTO nodes VALUES (10, 99)', 'INSERT INTO nodes VALUES (99, NULL)'];
  test.each(['batch', 'script', 'statement'])(
    'commits no orphan after a %s that gives old orphans their parent',
    async (form) => {
      const db = await open(
        'CREATE TABLE nodes (id INTEGER PRIMARY KEY, parent REFERENCES nodes DEFERRABLE INITIALLY DEFERRED)',
      );
      await db.executeScript(
        'PRAGMA foreign_keys = OFF; INSERT INTO nodes VALUES (1, 99), (2, 99)',
      );
      const adopting =
        form === 'batch'
          ? db.batch(ADOPT)
          : form === 'script'
            ? db.executeScript(ADOPT.join(';'))
            : db.execute('INSERT INTO nodes VALUES (10, 99), (99, NULL)');
      await Promise.all([
        adopting.catch(() => {}),
        expectCode(
          db.execute('INSERT INTO nodes VALUES (20, 404), (21, 404)'),
          'SQLITE_CONSTRAINT_FOREIGNKEY',
        ),
      ]);
      expect(await column(db, 'SELECT id FROM nodes WHERE parent = 404')).toEqual([]);
    },
  );

  test('still shares its commit under a deferred key', async () => {
    const db = await open(`CREATE TABLE lists (id INTEGER PRIMARY KEY);
      CREATE TABLE todos (list REFERENCES lists DEFERRABLE INITIALLY DEFERRED)`);
    const reports = changesOf(db, ['lists', 'todos']);
    const write = (id: number) => [
      db.execute('INSERT INTO lists VALUES (?)', [id]),
      db.execute('INSERT INTO todos VALUES (?)', [id]),
    ];
    await Promise.all(Array.from({ length: 100 }, (_, id) => write(id)).flat());
    expect(reports.length).toBeLessThan(100);
  });
});

describe.each([false, true])('with the table watched: %s', (isWatched) => {
  async function openWith(script: string) {
    const db = await open(script);
    const live = isWatched ? await watching(db, 'SELECT * FROM t') : undefined;
    const checkLive = async () =>
      live && expect(live.now).toEqual(await db.query('SELECT * FROM t'));
    return { db, checkLive };
  }
  const DAYS = `CREATE TABLE t (id INTEGER PRIMARY KEY, day, pos UNIQUE); CREATE INDEX by_day ON t (day);
    CREATE TABLE moves (v); INSERT INTO t VALUES (1, 3, 1), (2, 2, 2), (3, 1, 3);
    CREATE TRIGGER move AFTER INSERT ON moves BEGIN UPDATE t SET pos = pos + 1 WHERE day > 0 AND day < 9; END`;

  test.each([
    'INSERT INTO t (parent) VALUES (NULL), (last_insert_rowid())',
    "INSERT INTO t (parent) SELECT nullif(last_insert_rowid(), 0) FROM json_each('[1, 2]')",
  ])('a row sees the rowid of the one before: %s', async (statement) => {
    const { db, checkLive } = await openWith('CREATE TABLE t (id INTEGER PRIMARY KEY, parent)');
    await db.execute(statement);
    expect(await column(db, 'SELECT parent FROM t')).toEqual([null, 1]);
    await checkLive();
  });

  test.each([
    'UPDATE t SET pos = pos + 1 WHERE day > 0 AND day < 9',
    'INSERT INTO moves VALUES (1)',
  ])('rows are updated in the order of the index: %s', async (statement) => {
    const { db, checkLive } = await openWith(DAYS);
    await db.execute(statement);
    await db.transaction(async (tx) => {
      await tx
        .transaction((inner) => inner.execute(statement).then(() => Promise.reject(0)))
        .catch(() => {});
      await tx.execute(statement);
    });
    expect(await column(db, 'SELECT pos FROM t ORDER BY id')).toEqual([3, 4, 5]);
    await expectCode(
      db.execute('UPDATE t SET pos = pos - 1 WHERE day > 0 AND day < 9'),
      'SQLITE_CONSTRAINT_UNIQUE',
    );
    await checkLive();
  });

  test('a row sees the rowid of the one before, after a bulk write that was undone', async () => {
    const { db, checkLive } = await openWith('CREATE TABLE t (id INTEGER PRIMARY KEY, parent)');
    const ids = Array.from({ length: 3_000 }, (_, i) => [Math.min(i, 2_998) - 2_998]);
    await db.transaction(async (tx) => {
      await expectCode(
        tx.executeMany('INSERT INTO t (id) VALUES (?)', ids),
        'SQLITE_CONSTRAINT_PRIMARYKEY',
      );
      await tx.execute('INSERT INTO t (parent) VALUES (NULL), (last_insert_rowid())');
    });
    expect(await column(db, 'SELECT parent FROM t')).toEqual([null, 1]);
    await checkLive();
  });

  test('so does each of a long batch', async () => {
    const { db, checkLive } = await openWith('CREATE TABLE t (id INTEGER PRIMARY KEY, parent)');
    await db.batch(Array(20).fill('INSERT INTO t (parent) VALUES (NULL), (last_insert_rowid())'));
    expect(await column(db, 'SELECT count(*) FROM t WHERE parent = id - 1')).toEqual([20]);
    await checkLive();
  });

  test('a row without a parent leaves last_insert_rowid() alone', async () => {
    const { db } = await openWith('CREATE TABLE t (id INTEGER PRIMARY KEY, parent REFERENCES t)');
    await db.execute('INSERT INTO t VALUES (7, NULL)');
    await expectCode(db.execute('INSERT INTO t VALUES (8, 404)'), 'SQLITE_CONSTRAINT_FOREIGNKEY');
    expect(await column(db, 'SELECT last_insert_rowid()')).toEqual([7]);
  });
});

test('writes that cannot tell the triggers are there still rerun only their own rows', async () => {
  const db = await open(`CREATE TABLE t (id INTEGER PRIMARY KEY, list, done NOT NULL, pos UNIQUE);
    CREATE INDEX by_list ON t (list); INSERT INTO t VALUES (1, 1, 0, 1), (2, 2, 0, 2)`);
  await watching(db, 'SELECT * FROM t WHERE id = 1');
  const writes = [
    'UPDATE t SET done = 1 WHERE list = 2',
    'UPDATE t SET pos = (SELECT max(pos) + 1 FROM t) WHERE id = 2',
    "UPDATE t SET done = 2 WHERE id IN (SELECT value FROM json_each('[2]'))",
    "INSERT INTO t VALUES (3, 2, 0, lower('A')), (4, 2, 0, 'b')",
    'INSERT INTO t (list, done) SELECT list, done FROM t WHERE id = 2',
    'UPDATE t SET pos = pos + 1 WHERE list > 8 AND list < 9',
    'DELETE FROM t WHERE list = 2',
  ];
  for (const write of writes) expect(await runsDuring(db, () => db.execute(write)), write).toBe(0);
});
