import { sql } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';

const migrations = ['CREATE TABLE t (id INTEGER PRIMARY KEY, v TEXT UNIQUE)'];
const VALUES = 'SELECT v FROM t ORDER BY id';

describeEachTarget('statements', (open) => {
  test('execute tells its changes, its rowid and its rows', async () => {
    const db = await open({ migrations });
    expect(await db.execute(`INSERT INTO t (v) VALUES ('a'), ('b') RETURNING id`)).toEqual({
      changes: 2,
      lastInsertRowId: 2,
      rows: [{ id: 1 }, { id: 2 }],
    });
    expect(await db.execute('CREATE TABLE u (x)')).toMatchObject({ changes: 0, rows: [] });
    expect(await db.execute('SELECT 1 AS one')).toMatchObject({ changes: 0, rows: [{ one: 1 }] });
    const big = await db.execute('INSERT INTO t (id) VALUES (?)', [2n ** 62n]);
    expect(big.lastInsertRowId).toBe(2n ** 62n);
    expect(await db.queryOne('SELECT * FROM t WHERE id = 0')).toBeNull();
  });

  test("SQL's own counters see only the application's writes", async () => {
    const db = await open({ migrations });
    db.watch('SELECT * FROM t', () => {});
    const [before] = await column(db, 'SELECT total_changes()');
    await db.execute(`INSERT INTO t VALUES (7, 'a'), (8, 'b'), (9, 'c')`);
    expect(
      await db.queryOne(
        sql`SELECT changes() c, last_insert_rowid() r, total_changes() - ${before!} t`,
      ),
    ).toEqual({ c: 3, r: 9, t: 3 });
  });

  test('executeMany and batch are all or nothing', async () => {
    const db = await open({ migrations });
    const insert = 'INSERT OR FAIL INTO t (v) VALUES (?)';
    await expectCode(db.executeMany(insert, [['a'], ['a']]), 'SQLITE_CONSTRAINT_UNIQUE');
    await expectCode(db.executeMany(insert, [['a'], []]), 'INVALID_PARAMETERS');
    const error = await expectCode(
      db.batch([{ sql: insert, params: ['a'] }, 'NONSENSE']),
      'SQLITE_ERROR',
    );
    expect(error.sql).toBe('NONSENSE');
    expect(await column(db, VALUES)).toEqual([]);

    expect(await db.executeMany(insert, [['a'], ['b']])).toMatchObject({ changes: 2 });
    const results = await db.batch([sql`DELETE FROM t WHERE v = ${'a'}`, VALUES]);
    expect(results).toMatchObject([{ changes: 1 }, { rows: [{ v: 'b' }] }]);
  });

  test('a failed statement leaves what it would in plain SQLite', async () => {
    const db = await open({ migrations });
    await expectCode(
      db.execute(`INSERT OR IGNORE INTO t (id) VALUES (1), ('x')`),
      'SQLITE_MISMATCH',
    );
    expect(await column(db, VALUES)).toEqual([]);
    await expectCode(
      db.execute(`INSERT OR FAIL INTO t (v) VALUES ('a'), ('a')`),
      'SQLITE_CONSTRAINT_UNIQUE',
    );
    expect(await column(db, VALUES)).toEqual(['a']);
  });

  test('calls run in the order in which they were made', async () => {
    const db = await open({ migrations });
    const [before, , between, , after] = await Promise.all([
      column(db, VALUES),
      db.execute(`INSERT INTO t (v) VALUES ('a')`),
      column(db, VALUES),
      db.transaction((tx) => tx.execute(`INSERT INTO t (v) VALUES ('b')`)),
      column(db, VALUES),
    ]);
    expect([before, between, after]).toEqual([[], ['a'], ['a', 'b']]);
  });

  test('a query refuses whatever writes', async () => {
    const db = await open({ migrations });
    for (const text of [
      `INSERT INTO t (v) VALUES ('a') RETURNING id`,
      `WITH x AS (SELECT 1) INSERT INTO t (v) SELECT 'a' FROM x`,
      'DROP TABLE t',
      'PRAGMA user_version = 9',
      '/* */ pragma recursive_triggers(1)',
      'BEGIN',
      'VACUUM',
    ]) {
      await expectCode(db.query(text), 'WRITE_IN_QUERY', /execute/);
    }
    await expectCode(db.query('EXPLAIN PRAGMA recursive_triggers = 1'), 'SQLITE_AUTH');
    expect(await column(db, VALUES)).toEqual([]);
    await expectCode(db.query('SELECT 1 FROM pragma_optimize(65538)'), 'SQLITE_AUTH');
    expect(await column(db, 'PRAGMA user_version')).toEqual([1]);
    expect(await column(db, 'PRAGMA recursive_triggers')).toEqual([0]);
    expect(await db.query('PRAGMA table_info(t)')).toHaveLength(2);
    expect(await db.query('EXPLAIN QUERY PLAN DELETE FROM t WHERE id = 1')).toHaveLength(1);
  });

  test('a call takes exactly one statement', async () => {
    const db = await open({ migrations });
    await expectCode(db.execute(`INSERT INTO t (v) VALUES ('a'); SELECT 1`), 'MULTIPLE_STATEMENTS');
    await expectCode(db.execute('PRAGMA recursive_triggers = 1; SELECT 1'), 'MULTIPLE_STATEMENTS');
    await expectCode(db.execute(' ; -- nothing'), 'INVALID_ARGUMENT');
    await expectCode(db.execute('DELETE FROM t\0 WHERE 0'), 'INVALID_ARGUMENT', /NUL/);
    await expectCode(db.query(undefined as never), 'INVALID_ARGUMENT');
    expect(await column(db, `\ufeff; -- one\nSELECT ';'; /* two */ ;`)).toEqual([';']);
    expect(await column(db, 'PRAGMA recursive_triggers')).toEqual([0]);
    expect(await column(db, VALUES)).toEqual([]);
  });

  test('what would break a guarantee is refused', async () => {
    const db = await open({ migrations });
    for (const text of [
      ...['BEGIN', 'COMMIT', 'END', 'ROLLBACK', 'SAVEPOINT a', 'RELEASE a'],
      ...[
        'PRAGMA journal_mode = OFF',
        'pragma main."LOCKING_MODE"(normal)',
        'PRAGMA synchronous = 0',
      ],
      ...['PRAGMA foreign_keys = OFF', 'PRAGMA foreign_keys = nonsense', 'PRAGMA query_only = 1'],
      ...[`ATTACH ':memory:' AS other`, `VACUUM INTO 'copy'`, 'PRAGMA writable_schema = 1'],
    ]) {
      await expectCode(db.execute(text), 'STATEMENT_REFUSED');
    }
    await db.execute('PRAGMA foreign_keys = ON');
    expect(await column(db, 'PRAGMA foreign_keys')).toEqual([1]);
  });

  test('pragmas are never cached, and VACUUM runs', async () => {
    const db = await open();
    for (const size of [100, 200, 100]) {
      await db.execute(`PRAGMA cache_size = ${size}`);
      expect(await column(db, 'PRAGMA cache_size')).toEqual([size]);
    }
    await db.executeScript('CREATE TABLE big AS SELECT zeroblob(100000); DROP TABLE big');
    await db.execute('VACUUM');
    expect(await column(db, 'PRAGMA freelist_count')).toEqual([0]);
    expect((await db.stats()).statementCache.size).toBe(0);
  });

  test('prepare describes a statement without running it', async () => {
    const db = await open({ migrations });
    const insert = await db.prepare('INSERT INTO t (v) VALUES (?) RETURNING id');
    const select = await db.prepare('SELECT * FROM t');
    expect(insert).toMatchObject({ columns: ['id'], parameterCount: 1, readOnly: false });
    expect(select).toMatchObject({ columns: ['id', 'v'], parameterCount: 0, readOnly: true });
    await insert.execute(['a']);
    expect(await select.query()).toEqual([{ id: 1, v: 'a' }]);
    await db.prepare('PRAGMA recursive_triggers = 1');
    expect(await column(db, 'PRAGMA recursive_triggers')).toEqual([0]);
    await expectCode(db.prepare('SELECT * FROM missing'), 'SQLITE_ERROR', /no such table/);
  });

  test('the statement cache drops the least recently used', async () => {
    const db = await open({ statementCacheSize: 2 });
    for (const n of [1, 2, 1, 3, 1, 2]) await db.query(`SELECT ${n}`);
    expect((await db.stats()).statementCache).toEqual({ size: 2, capacity: 2, hits: 2, misses: 4 });
  });

  test('a cached statement follows the schema, through a rollback too', async () => {
    const db = await open({ migrations });
    await db.execute(`INSERT INTO t VALUES (1, 'a')`);
    expect(await db.query('SELECT * FROM t')).toEqual([{ id: 1, v: 'a' }]);
    const undone = db.transaction(async (tx) => {
      await tx.execute('ALTER TABLE t RENAME v TO w');
      throw await tx.query('SELECT * FROM t');
    });
    await expect(undone).rejects.toEqual([{ id: 1, w: 'a' }]);
    expect(await db.query('SELECT * FROM t')).toEqual([{ id: 1, v: 'a' }]);
  });

  test('a readOnly client reads, and cannot write', async () => {
    const db = await open({ migrations, readOnly: true });
    const insert = `INSERT INTO t (v) VALUES ('a')`;
    await expectCode(db.execute(insert), 'READ_ONLY');
    await expectCode(db.execute('PRAGMA user_version = 5'), 'READ_ONLY');
    await expectCode(db.executeScript('DROP TABLE t'), 'READ_ONLY');
    await expectCode(
      db.transaction((tx) => tx.batch([insert])),
      'READ_ONLY',
    );
    expect(await db.transaction((tx) => tx.query(VALUES))).toEqual([]);
  });

  test('close finishes earlier calls, and refuses later ones', async () => {
    const db = await open({ migrations });
    const earlier = db.transaction(async (tx) => {
      await tx.execute(`INSERT INTO t (v) VALUES ('a')`);
      return column(tx, VALUES);
    });
    const closing = db.close();
    await expectCode(db.query(VALUES), 'DATABASE_CLOSED');
    await expectCode(
      db.transaction(() => {}),
      'DATABASE_CLOSED',
    );
    await expectCode(
      new Promise((_, reject) => db.watch(VALUES, () => {}, reject)),
      'DATABASE_CLOSED',
    );
    expect(await earlier).toEqual(['a']);
    await Promise.all([closing, db.close()]);
    expect(db.getStatus().state).toBe('closed');
  });
});
