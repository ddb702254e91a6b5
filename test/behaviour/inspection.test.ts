import type { CommitEvent, StatementEvent } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';
import { watching } from '../support/watching.js';

const migrations = [
  `CREATE TABLE Lists (id INTEGER PRIMARY KEY, name TEXT NOT NULL DEFAULT 'new' UNIQUE);
   CREATE TABLE items (list REFERENCES Lists ON DELETE CASCADE, n, twice AS (n * 2), PRIMARY KEY (n, list));
   CREATE INDEX big ON items (n + 1, list) WHERE n > 9;
   CREATE VIRTUAL TABLE words USING fts5(text);
   CREATE VIEW broken AS SELECT * FROM gone;
   INSERT INTO Lists VALUES (1, 'a'), (2, 'b')`,
];

describeEachTarget('inspection', (open) => {
  test('the schema has columns, keys and indexes, and nothing internal', async () => {
    const db = await open({ migrations, readOnly: true });
    const plain = { type: '', isNotNull: false, default: null, isGenerated: false };
    expect(await db.schema()).toMatchObject([
      { name: 'broken', type: 'view', columns: [] },
      {
        name: 'items',
        type: 'table',
        columns: [{ name: 'list', ...plain }, { name: 'n' }, { name: 'twice', isGenerated: true }],
        primaryKey: ['n', 'list'],
        foreignKeys: [
          { columns: ['list'], parent: 'Lists', parentColumns: [], onDelete: 'CASCADE' },
        ],
        indexes: [
          { name: 'big', columns: [null, 'list'], isUnique: false, isPartial: true },
          { columns: ['n', 'list'], isUnique: true },
        ],
      },
      { name: 'Lists', columns: [{ type: 'INTEGER' }, { isNotNull: true, default: "'new'" }] },
      { name: 'words', type: 'virtual', columns: [{ name: 'text' }] },
    ]);
  });

  test('each statement has an event, which holds no bound value', async () => {
    const db = await open({ migrations });
    const events: StatementEvent[] = [];
    const stop = db.onStatement((event) => events.push(event));
    const [ADD, READ] = ['INSERT INTO Lists (name) VALUES (?)', 'SELECT name FROM Lists'];
    const live = await watching(db, READ);
    await db.executeMany(ADD, [['SECRET'], ['d']]);
    live.stop();
    await db.transaction((tx) => tx.queryOne(READ));
    await db.batch([READ, { sql: ADD, params: ['SECRET'] }]).catch(() => {});
    await db.executeScript('DELETE FROM items; OOPS').catch(() => {});
    await db.query(`SELECT json_extract('{}', ?)`, ['SECRET']).catch(() => {});
    for await (const row of db.iterate(READ)) expect(row.name).toBeDefined();
    stop();
    await db.query(READ);
    expect(events.map((e) => [e.sql, e.rowCount, e.changes, e.isLive, e.error?.code])).toEqual([
      [READ, 2, 0, true, undefined],
      [ADD, 0, 2, false, undefined],
      [READ, 4, 0, true, undefined],
      [READ, 1, 0, false, undefined],
      [READ, 4, 0, false, undefined],
      [ADD, 0, 0, false, 'SQLITE_CONSTRAINT_UNIQUE'],
      ['DELETE FROM items;', 0, 0, false, undefined],
      ['OOPS', 0, 0, false, 'SQLITE_ERROR'],
      [`SELECT json_extract('{}', ?)`, 0, 0, false, 'SQLITE_ERROR'],
      [READ, 4, 0, false, undefined],
    ]);
    expect(JSON.stringify(events.map((e) => [e, e.error?.message]))).not.toContain('SECRET');
  });

  test('live queries tell their regions and scans, and commits the runs that they caused', async () => {
    const db = await open({ migrations });
    const commits: CommitEvent[] = [];
    db.onCommit((event) => commits.push(event));
    const [ONE, SCAN] = ['SELECT name FROM Lists WHERE id = 1', 'SELECT length(name) FROM Lists'];
    for (const statement of [ONE, SCAN, 'PRAGMA user_version']) await watching(db, statement);
    await db.execute(`UPDATE Lists SET name = 'c' WHERE id = 2`);
    await db
      .transaction((tx) => tx.execute('DROP TABLE items').then(() => Promise.reject()))
      .catch(() => {});
    await db.execute(`INSERT INTO words VALUES ('x')`);

    const [one, scan, pragma] = await db.liveQueries();
    expect(one).toMatchObject({
      sql: ONE,
      isOwn: true,
      rowCount: 1,
      fullScans: [],
      region: [{ table: 'Lists', columns: ['name'], keys: ['rowid'] }],
    });
    expect(scan).toMatchObject({
      runCount: one!.runCount + 1,
      fullScans: ['Lists'],
      region: [{ keys: undefined }],
    });
    expect(pragma!.region).toBe('everything');
    expect(commits.map(({ tables, runs }) => [tables, runs.map(({ id }) => id).sort()])).toEqual([
      [['Lists'], [scan!.id, pragma!.id].sort()],
      [['words'], [pragma!.id]],
    ]);
    expect(commits[0]!.runs.map(({ hasChanged }) => hasChanged)).toEqual([false, false]);
  });

  test('the greatest key takes no scan, and the greatest of anything else does', async () => {
    const db = await open({ migrations });
    for (const of of ['id', 'name', 'length(name)'])
      await watching(db, `SELECT max(${of}) FROM Lists`);
    expect((await db.liveQueries()).map(({ fullScans }) => fullScans)).toEqual([[], [], ['Lists']]);
  });

  test('an error says where in the SQL it is', async () => {
    const db = await open({ migrations });
    const from = async (call: Promise<unknown>, code = 'SQLITE_ERROR') => {
      const { sql, offset } = await expectCode(call, code);
      return offset === undefined ? undefined : sql!.slice(offset);
    };
    expect(await from(db.query(`-- é😀\n SELECT 'ü', nope FROM Lists`))).toBe('nope FROM Lists');
    expect(await from(db.executeScript(`SELECT 1; SELECT '${'é'.repeat(300)}' FROM FROM`))).toBe(
      'FROM',
    );
    expect(await from(db.query(`SELECT 'é'; SELECT 2`), 'MULTIPLE_STATEMENTS')).toBe('SELECT 2');
    expect(await from(db.query('SELECT * FROM broken'))).toBeUndefined();
  });

  test.runIf(typeof Worker !== 'undefined')(
    'a signal stops a read that would never end',
    async () => {
      const db = await open({ statementTimeoutMs: Infinity });
      const endless =
        'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n';
      await expectCode(db.query(endless, [], { signal: AbortSignal.timeout(20) }), 'ABORTED');
      expect(await db.query('SELECT 1 AS one')).toEqual([{ one: 1 }]);
    },
  );
});
