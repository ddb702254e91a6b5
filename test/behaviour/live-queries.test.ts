import { sql } from 'react-live-sqlite/core';
import { expect, test, vi } from 'vitest';
import { column } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';
import { changesOf, runsDuring, watching } from '../support/watching.js';

const migrations = [
  `CREATE TABLE Todos (id INTEGER PRIMARY KEY, title TEXT, photo BLOB); CREATE TABLE other (x);
   INSERT INTO todos VALUES (1, 'a', x'01'), (2, 'b', x'02'), (3, 'c', x'03')`,
];
const TRIGGERS = `SELECT DISTINCT tbl_name FROM sqlite_temp_schema WHERE type = 'trigger'`;

describeEachTarget('live queries', (open) => {
  test("a listener has a write by the time that the write's promise resolves", async () => {
    const db = await open({ migrations });
    const live = await watching(db, 'SELECT count(*) AS n FROM other');
    const insert = 'INSERT INTO other VALUES (1)';
    const writes = [
      () => db.execute(insert),
      () => db.executeMany(insert, [[]]),
      () => db.batch([insert]),
      () => db.executeScript(insert),
      () => db.transaction((tx) => tx.execute(insert)),
    ];
    for (const [index, write] of writes.entries()) {
      expect(await write().then(() => live.now)).toEqual([{ n: index + 1 }]);
    }
  });

  test('under a burst, states arrive in order and the last one arrives', async () => {
    const db = await open({ migrations });
    const live = await watching(db, 'SELECT count(*) AS n FROM other');
    const writes = [];
    for (let i = 0; i < 200; i++) {
      writes.push(db.execute('INSERT INTO other VALUES (1)'));
      if (i % 20 === 0) void db.query('SELECT 1');
    }
    await Promise.all(writes);
    const counts = live.results.map(([row]) => row!.n as number);
    expect(counts).toEqual([...new Set(counts)].sort((a, b) => a - b));
    expect(counts.at(-1)).toBe(200);
  });

  test('a stream of writes that never pauses starves neither listeners nor reads', async () => {
    const db = await open({ migrations });
    const live = await watching(db, 'SELECT count(*) AS n FROM other');
    let isStopped = false;
    const streams = Array.from({ length: 50 }, async () => {
      while (!isStopped) await db.execute('INSERT INTO other VALUES (1)');
    });
    const counts = new Set();
    while (counts.size < 5) counts.add((await column(db, 'SELECT count(*) FROM other'))[0]);
    expect(live.results.length).toBeGreaterThanOrEqual(5);
    isStopped = true;
    await Promise.all(streams);
  });

  test('an unchanged result is not told again, and unchanged rows keep their identity', async () => {
    const db = await open({ migrations });
    const live = await watching(db, 'SELECT * FROM todos ORDER BY title');
    const [a, , c] = live.results[0]!;
    live.results[0]!.reverse(); // What the application does to its array must not matter.
    await db.execute('UPDATE todos SET title = title');
    expect(live.results).toHaveLength(1);
    await db.execute(`UPDATE todos SET title = 'z' WHERE id = 2`);
    await db.execute(`INSERT INTO todos VALUES (0, '', NULL)`);
    const rows = live.results[2]!;
    expect(rows.map(({ id }) => id)).toEqual([0, 1, 3, 2]);
    expect(rows[1]).toBe(a);
    expect(rows[2]).toBe(c);
  });

  test('each live query depends on the plan that its own parameters chose', async () => {
    const db = await open({ migrations });
    await db.executeScript(
      `CREATE INDEX i ON todos (title COLLATE NOCASE, photo); UPDATE todos SET title = 'a'`,
    );
    const like = (pattern: string) =>
      sql`SELECT id FROM todos WHERE title LIKE ${pattern} AND length(other) IS NULL`;
    await db.execute('ALTER TABLE todos ADD other');
    await watching(db, like('%a'));
    const inIndexOrder = await watching(db, like('a%'));
    await db.execute(`UPDATE todos SET photo = x'09' WHERE id = 1`);
    expect(inIndexOrder.now).toEqual([{ id: 2 }, { id: 3 }, { id: 1 }]);
  });

  test('a query that fails recovers when it can run', async () => {
    const db = await open();
    const live = await watching(db, 'SELECT json(v) AS v FROM later');
    expect(live.errors).toMatchObject([{ code: 'SQLITE_ERROR' }]);
    await db.executeScript(`CREATE TABLE later (v); INSERT INTO later VALUES ('{')`);
    expect(live.now).toMatch(/malformed JSON/);
    await db.execute(`UPDATE later SET v = '1'`);
    expect(live.now).toEqual([{ v: '1' }]);
  });

  test('a write or a bad parameter is told to onError, and does not run', async () => {
    const db = await open({ migrations });
    const write = await watching(db, 'DELETE FROM todos RETURNING id');
    const bad = await watching(db, sql`SELECT ${undefined as never}`);
    expect([write.errors[0]?.code, bad.errors[0]?.code]).toEqual([
      'WRITE_IN_QUERY',
      'INVALID_PARAMETERS',
    ]);
    expect(await column(db, 'SELECT count(*) FROM todos')).toEqual([3]);
  });

  test('a listener that throws stops neither the others nor the write', async () => {
    const db = await open({ migrations });
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    db.onChange(['other'], () => expect.unreachable('from the listener'));
    const reports = changesOf(db, ['other']);
    await db.execute('INSERT INTO other VALUES (1)');
    expect(reports).toEqual([['other']]);
    expect(logged).toHaveBeenCalledOnce();
    logged.mockRestore();
  });

  test('only observed tables have triggers, until a while after the last observer', async () => {
    const db = await open({ migrations });
    const schema = await db.query('SELECT * FROM sqlite_schema');
    const live = await watching(db, 'SELECT * FROM todos');
    expect(await db.stats()).toMatchObject({ liveQueries: 1, trackedTables: ['Todos'] });
    expect(await column(db, TRIGGERS)).toEqual(['Todos']);
    expect(await db.query('SELECT * FROM sqlite_schema')).toEqual(schema);
    expect(await runsDuring(db, () => db.execute('INSERT INTO other VALUES (1)'))).toBe(0);
    expect(await runsDuring(db, () => db.execute('DELETE FROM todos WHERE id = 9'))).toBe(0);

    live.stop();
    // Asked in the same message, so that the while cannot pass in between.
    const [stats] = await Promise.all([db.stats(), db.execute('DELETE FROM todos')]);
    expect(live.results).toHaveLength(1);
    expect(stats).toMatchObject({ liveQueries: 0, trackedTables: ['Todos'] });
    await expect.poll(() => column(db, TRIGGERS)).toEqual([]);
    expect((await db.stats()).trackedTables).toEqual([]);
  });

  test('onChange names what changed: tables, views, virtual tables and those yet to come', async () => {
    const db = await open({ migrations });
    await db.executeScript(
      'CREATE VIEW v AS SELECT * FROM other; CREATE VIRTUAL TABLE f USING fts5(x)',
    );
    const reports = changesOf(db, ['TODOS', 'v', 'f', 'later']);
    await db.batch(['DELETE FROM todos', 'INSERT INTO other VALUES (1)']);
    await db.execute('DELETE FROM todos');
    await db.execute('CREATE TABLE unrelated (x)');
    await db.execute(`INSERT INTO f VALUES ('x')`);
    await db.execute('ALTER TABLE unrelated RENAME TO Later');
    await db.execute('INSERT INTO later VALUES (1)');
    await db.execute('DROP TABLE later');
    expect(reports).toEqual([['Todos', 'v'], ['f'], ['Later'], ['Later'], ['Later']]);
  });
});
