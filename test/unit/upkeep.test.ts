import { count, desc, eq, sum } from 'drizzle-orm';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { Kysely } from 'kysely';
import type { Database, Statement } from 'react-live-sqlite/core';
import { drizzle } from 'react-live-sqlite/drizzle';
import { LiveSqliteDialect } from 'react-live-sqlite/kysely';
import { expect, test } from 'vitest';
import { fillTracker, SCREENS } from '../support/issue-tracker.js';
import { openMemory } from '../support/targets.js';
import { freshRead, watching } from '../support/watching.js';

async function openTracker() {
  const db = await openMemory();
  await fillTracker(db, 5_000);
  return db;
}

/** Watches the statement through some writes, each of which must leave it equal to a fresh read. */
async function upkeepThrough(db: Database, statement: Statement, writes: string[]) {
  const live = await watching(db, statement);
  for (const write of writes) {
    await db.executeScript(write);
    expect(live.now, write).toEqual(await freshRead(db, statement));
  }
  const [info] = await db.liveQueries();
  live.stop();
  return info!.upkeep!;
}

let time = 10_000;
const edits = () => [
  `UPDATE issues SET points = 3, title = 'Seventy-7', modified = ${++time} WHERE id = 100`,
  `INSERT INTO issues (project, assignee, status, title, points, modified)
   VALUES (2, 2, 'open', 'New 7', 3, ${++time})`,
  'DELETE FROM issues WHERE id = (SELECT max(id) FROM issues)',
];

test('what is costly and understood is kept up', async () => {
  const db = await openTracker();
  for (const statement of [
    SCREENS.counts,
    SCREENS.totals,
    SCREENS.search,
    SCREENS.list,
    'SELECT * FROM issues',
    'SELECT title FROM issues WHERE points > 2 ORDER BY points DESC',
    "SELECT coalesce(sum(points), 0), avg(points), count(*) FILTER (WHERE status = 'open') FROM issues",
    'SELECT project, min(id), sum(points) FROM issues GROUP BY 1 HAVING count(*) > 9',
    `SELECT p.*, count(*) AS n FROM issues i JOIN projects p ON p.id = i.project
     GROUP BY i.project ORDER BY n DESC LIMIT 5`,
    `SELECT i.title, u.name FROM issues i LEFT JOIN users u ON u.id = i.assignee
     WHERE date(i.modified, 'unixepoch') < '2000' ORDER BY i.title COLLATE NOCASE DESC, i.id LIMIT 20 OFFSET 5`,
    {
      sql: 'SELECT id, title FROM issues WHERE title LIKE :word ORDER BY modified DESC LIMIT :n',
      params: { word: '%7%', n: 9 },
    },
  ]) {
    const upkeep = await upkeepThrough(db, statement, edits());
    expect(upkeep, JSON.stringify(statement)).toMatchObject({ isKeptUp: true, reason: undefined });
    expect(upkeep.count).toBeGreaterThanOrEqual(2);
  }
});

test('text that is unusual, and a column that was added later, are read rightly', async () => {
  const db = await openTracker();
  await db.execute('ALTER TABLE issues ADD by REAL DEFAULT 1');
  for (const statement of [
    'SELECT by, count(*) FROM issues GROUP BY by',
    'SELECT count(*) FROM issues WHERE by / 2 > 0',
    'SELECT id, modified * -1. modified FROM issues ORDER BY modified LIMIT 8',
    'SELECT status, count(*) AS n FROM issues GROUP BY 1 HAVING n > 1 ORDER BY -n',
    'SELECT round(points / 4.0) + 1, count(*) FROM issues GROUP BY 1',
    { sql: 'SELECT id FROM issues WHERE id>?ORDER BY modified*?DESC LIMIT 8', params: [0, 1] },
    { sql: 'SELECT points / ?, count(*) FROM issues GROUP BY points / ?', params: [4, 4] },
  ]) {
    const writes = [...edits(), 'DELETE FROM issues WHERE id = (SELECT min(id) FROM issues)'];
    const upkeep = await upkeepThrough(db, statement, writes);
    expect(upkeep, JSON.stringify(statement)).toMatchObject({ isKeptUp: true, reason: undefined });
  }
});

test('the SQL that Drizzle and Kysely write is kept up', async () => {
  const db = await openTracker();
  const projects = sqliteTable('projects', { id: integer().primaryKey(), name: text() });
  const issues = sqliteTable('issues', {
    id: integer().primaryKey(),
    project: integer(),
    points: integer(),
    modified: integer(),
  });
  const orm = drizzle(db);
  const kysely = new Kysely<
    Record<'issues', { id: number; status: string; points: number; modified: number }>
  >({
    dialect: new LiveSqliteDialect(db),
  });
  const onProject = eq(projects.id, issues.project);
  for (const statement of [
    orm
      .select({ name: projects.name, n: count(), points: sum(issues.points) })
      .from(issues)
      .innerJoin(projects, onProject)
      .groupBy(projects.id),
    orm
      .select()
      .from(issues)
      .leftJoin(projects, onProject)
      .orderBy(desc(issues.modified))
      .limit(10),
    kysely
      .selectFrom('issues')
      .select(({ fn }) => ['status', fn.countAll().as('n')])
      .groupBy('status'),
    kysely
      .selectFrom('issues')
      .selectAll()
      .where('points', '=', 3)
      .orderBy('modified', 'desc')
      .limit(10),
  ]) {
    expect(await upkeepThrough(db, statement as Statement, edits())).toMatchObject({
      isKeptUp: true,
      reason: undefined,
    });
  }
});

test('what is not kept up says why', async () => {
  const db = await openTracker();
  await db.execute('CREATE VIEW everything AS SELECT * FROM issues');
  for (const [sql, reason] of [
    [SCREENS.board, /cheap/],
    ['SELECT * FROM everything', /view/],
    ['SELECT DISTINCT title FROM issues', /DISTINCT/],
    ['SELECT * FROM issues WHERE project IN (SELECT id FROM projects)', /subquery/],
    ['SELECT id, row_number() OVER () FROM issues', /window/],
    ['SELECT id FROM issues WHERE random() NOT NULL', /random\(\)/],
    ["SELECT id FROM issues WHERE modified < unixepoch('now')", /clock/],
    ['SELECT id FROM issues WHERE modified < unixepoch()', /clock/],
    ['SELECT json_array(min(json_array(points))) FROM issues', /min\(\)/],
    ['SELECT project, sum(points) FROM issues GROUP BY project LIMIT 40', /ends it early/],
    ['SELECT sum(points * 0.1) FROM issues', /reals/],
    ['SELECT group_concat(title) FROM issues', /aggregate other/],
    ['SELECT project, title FROM issues GROUP BY project', /does not fix/],
    ['SELECT count(*) FROM issues GROUP BY title COLLATE NOCASE', /collation/],
  ] as const) {
    const upkeep = await upkeepThrough(db, sql, edits());
    expect(upkeep, sql).toEqual({
      isKeptUp: false,
      reason: expect.stringMatching(reason),
      count: 0,
    });
  }
});

test('a change in doubt gets a rerun, and the next is followed again', async () => {
  const db = await openTracker();
  for (const [sql, write, reason] of [
    [
      SCREENS.totals,
      'UPDATE issues SET points = 0.5 WHERE id = 9; UPDATE projects SET name = 1 WHERE id = 1',
      /several/,
    ],
    [SCREENS.search, "UPDATE issues SET title = 'Plain' WHERE id > 4900", /cost|LIMIT/],
    [
      'SELECT max(modified), count(*) FROM issues',
      'UPDATE issues SET modified = 0 WHERE modified = (SELECT max(modified) FROM issues)',
      /max\(\)/,
    ],
    [
      'SELECT i.title, u.name FROM issues i LEFT JOIN users u ON u.id = i.assignee',
      'DELETE FROM users WHERE id = 1',
      /left join/,
    ],
  ] as const) {
    const next = `INSERT INTO issues VALUES (NULL, 2, 2, 'open', 'New 7', 3, ${++time})`;
    const upkeep = await upkeepThrough(db, sql, [write, next]);
    expect(upkeep, sql).toEqual({
      isKeptUp: true,
      reason: expect.stringMatching(reason),
      count: 1,
    });
  }
});

test('rows that did not change keep their objects', async () => {
  const db = await openTracker();
  const live = await watching(db, 'SELECT id, title FROM issues ORDER BY modified DESC');
  await db.execute('UPDATE issues SET modified = 0 WHERE id = 5000');
  await db.execute('UPDATE issues SET modified = -1 WHERE id = 5000');
  const [first, second] = live.results as [object[], object[]];
  expect(live.results).toHaveLength(2);
  expect(second.at(-1)).toBe(first[0]);
  expect(second[0]).toBe(first[1]);
});

test('a DELETE of every row is seen, though it was compiled before anything was kept up', async () => {
  const db = await openTracker();
  // With this, the table gets no triggers of ours, which would have had the DELETE compiled anew.
  await db.execute('CREATE TEMP TRIGGER own AFTER INSERT ON issues BEGIN SELECT 1; END');
  await db
    .transaction(async (tx) => {
      await tx.execute('DELETE FROM issues');
      throw new Error('undo');
    })
    .catch(() => {});
  const live = await watching(db, SCREENS.counts);
  await db.execute('DELETE FROM issues');
  expect(live.now).toEqual([]);
});

test('it goes on after a change of schema, and after an import', async () => {
  const db = await openTracker();
  const file = await db.export();
  const live = await watching(db, SCREENS.totals);
  for (const change of [
    () =>
      db.executeScript(
        "ALTER TABLE issues DROP COLUMN title; ALTER TABLE issues ADD COLUMN note DEFAULT 'x'",
      ),
    () => db.import(file),
  ]) {
    await db.execute('UPDATE issues SET points = points + 1 WHERE id = 1');
    await change();
    await db.execute('UPDATE issues SET points = points + 1 WHERE id = 2');
    expect(live.now).toEqual(await db.query(SCREENS.totals));
  }
  expect((await db.liveQueries())[0]!.upkeep!.count).toBe(4);
});

test('a result that outgrows its limit, or a sum that overflows, fails as a fresh read does', async () => {
  const db = await openMemory({ maxResultBytes: 100_000 });
  await fillTracker(db, 5_000);
  await upkeepThrough(db, 'SELECT title FROM issues', [
    'UPDATE issues SET title = hex(zeroblob(20000)) WHERE id = 1',
    "UPDATE issues SET title = 'Short' WHERE id = 1",
  ]);
  await upkeepThrough(db, 'SELECT sum(points) FROM issues', [
    'UPDATE issues SET points = 9223372036854775807 WHERE id = 1',
    'UPDATE issues SET points = 1 WHERE id = 1',
  ]);
});
