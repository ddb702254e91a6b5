import { dumpSql, ftsIndex, type DatabaseOptions, type Migration } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { contentsOf, fileOf } from '../support/files.js';
import { column, expectCode } from '../support/results.js';
import { openForTest, openReady, uniqueName } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';

const create = 'CREATE TABLE t (id INTEGER PRIMARY KEY, v);\nSELECT 1';
const [a, b, c] = ['a', 'b', 'c'].map((v) => `INSERT INTO t (v) VALUES ('${v}')`) as [
  string,
  string,
  string,
];
const index = ftsIndex('t', ['v']);
const edited = ftsIndex('t', ['v'], { prefix: [2] });
const VALUES = 'SELECT v FROM t ORDER BY id';
const RECORD = 'SELECT mark FROM sqlitelive_migrations';

/** A stored database, with a client that has no migrations and keeps its worker alive. */
async function stored(migrations?: Migration[], options?: DatabaseOptions) {
  const name = uniqueName();
  const db = await openReady({ name, migrations: undefined, ...options });
  const open = (list: Migration[], more?: DatabaseOptions) =>
    openReady({ name, migrations: list, ...more });
  if (migrations) await (await open(migrations)).close();
  return { db, name, open };
}

test.each(['opfs', 'indexeddb'] as const)(
  'on %s, a file added before an index is refused',
  async (storage) => {
    const options = { name: uniqueName(), storage };
    await (await openReady({ ...options, migrations: [create, index.migration] })).close();
    const refused = openReady({ ...options, migrations: [create, a, index.migration] });
    await expectCode(
      refused,
      'MIGRATION_FAILED',
      /as migrations\[1\], and is now migrations\[2\].*searchIndexes/,
    );
    const db = await openReady({ ...options, migrations: [create, index.migration, a] });
    expect(await column(db, 'SELECT v FROM t_fts')).toEqual(['a']);
  },
);

test('every kind of move is refused, and changes nothing', async () => {
  const { db, open } = await stored([create, a, a, b, index.migration]);
  const before = [await contentsOf(db), await column(db, RECORD)];
  for (const [list, options] of [
    [[create, a, b, a, index.migration]],
    [[create, c, a, a, b, index.migration]],
    [[create, a, b, index.migration, c]],
    [[create, a, a, () => {}, b, index.migration]],
    [[create, a, a, b, c, edited.migration]],
    [[create, a, a, b, c], { searchIndexes: [index] }],
    [[create, b, a, a, index.migration], { readOnly: true }],
  ] as [Migration[], DatabaseOptions?][]) {
    await expectCode(open(list, options), 'MIGRATION_FAILED', /has moved/);
  }
  expect([await contentsOf(db), await column(db, RECORD)]).toEqual(before);
});

test('an edit opens with a warning, while repeats, line ends and functions give none', async () => {
  const warnings = collectWarnings();
  const { db, open } = await stored([create, a, a, () => 1, index.migration]);
  await open([`${create.replace('\n', '\r\n')}\r\n`, a, a, () => 2, index.migration, a]);
  expect(warnings).toEqual([]);
  await open([create, b, a, () => 1, edited.migration, a, c]);
  expect(warnings).toEqual([expect.stringContaining('migrations[1], migrations[4] changed')]);
  expect(await column(db, VALUES)).toEqual(['a', 'a', 'a', 'c']);
});

test('an index moves to searchIndexes by leaving an empty script, and readOnly builds none', async () => {
  const warnings = collectWarnings();
  const { db, open } = await stored([create, index.migration]);
  await open([create, '', a], { searchIndexes: [index] });
  await expectCode(
    open([create, '', a], { searchIndexes: [edited], readOnly: true }),
    'READ_ONLY',
    /t_fts/,
  );
  await open([create, '', a, b], { searchIndexes: [edited] });
  expect([await column(db, 'SELECT v FROM t_fts'), warnings]).toEqual([['a', 'b'], []]);
});

test('an index that left the end of the list is not taken for newer code', async () => {
  const { open } = await stored([create, a, index.migration]);
  const searchIndexes = [index];
  await expectCode(
    open([create, a], { searchIndexes }),
    'MIGRATION_FAILED',
    /migrations\[2\].*Put ''/,
  );
  await expectCode(open([create], { searchIndexes }), 'DATABASE_TOO_NEW');
  await expectCode(open([create, a]), 'DATABASE_TOO_NEW');
  await open([create, a, ''], { searchIndexes });
});

test('an open with nothing to do commits nothing', async () => {
  const { db, open } = await stored([create]);
  await open([create], { searchIndexes: [index] });
  const log = 'SELECT client, last_id FROM sqlitelive_requests';
  const before = await db.query(log);
  await open([create], { searchIndexes: [index] });
  expect(await db.query(log)).toEqual(before);
});

test('what was migrated without a record is adopted, but not by a readOnly client', async () => {
  const warnings = collectWarnings();
  const { db, open } = await stored();
  // An orphan would fail a migration. It must not fail this.
  await db.executeScript(`${create}; PRAGMA foreign_keys = OFF; CREATE TABLE child (id REFERENCES t);
    INSERT INTO child VALUES (9); PRAGMA user_version = 2`);
  await open([a, create], { readOnly: true });
  await open([create, a]);
  await expectCode(open([a, create]), 'MIGRATION_FAILED', /has moved/);

  await db.executeScript('DROP TABLE child; PRAGMA user_version = 3');
  await open([create, a, b, c]);
  await expectCode(open([create, a, c, b]), 'MIGRATION_FAILED', /has moved/);

  await db.execute('PRAGMA user_version = 2');
  await open([create, a, c, b]);
  await open([create, a, c, b]);
  expect([await column(db, VALUES), warnings]).toEqual([['c', 'c', 'b'], []]);
});

test('a migration that fails is not recorded', async () => {
  const warnings = collectWarnings();
  const { db, open } = await stored([create]);
  await expectCode(open([create, a, 'NONSENSE']), 'MIGRATION_FAILED');
  expect(await column(db, RECORD)).toHaveLength(2);
  await open([create, a, b]);
  expect(warnings).toEqual([]);
});

test('of two clients that race with lists in another order, one is refused', async () => {
  const { db, open } = await stored([create]);
  const opens = await Promise.allSettled([open([create, a, b]), open([create, b, a])]);
  expect(opens.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect((await column(db, VALUES)).sort()).toEqual(['a', 'b']);
});

test('a seed and an import are recorded, and an import rescues a refused database', async () => {
  const name = uniqueName();
  const seed = () => fileOf(`${create}; PRAGMA user_version = 1`);
  await (await openReady({ name, seed, migrations: [create, a, b] })).close();
  const db = openForTest({ name, migrations: [create, b, a] });
  await expectCode(db.ready, 'MIGRATION_FAILED', /has moved/);
  await db.import(await seed());
  expect(await column(db, VALUES)).toEqual(['b', 'a']);
  await expectCode(
    openReady({ name, migrations: [create, a, b] }),
    'MIGRATION_FAILED',
    /has moved/,
  );
});

test('the record stays out of sight and of exports, and is checked in a file that has it', async () => {
  const { db, open } = await stored();
  const changed: string[] = [];
  db.onCommit(({ tables }) => changed.push(...tables));
  const client = await open([create, a]);
  await db.execute('ANALYZE');
  expect([(await db.schema()).map(({ name }) => name), new Set(changed)]).toEqual([
    ['t'],
    new Set(['t']),
  ]);
  for (const file of [await db.export(), await dumpSql(db)]) {
    expect(await file.text()).not.toContain('sqlitelive_m');
  }
  const [first, second] = await column(db, RECORD);
  const carrying = (record: string) =>
    new Blob([`${create}; CREATE TABLE sqlitelive_migrations ${record}; PRAGMA user_version = 2;`]);
  const swapped = carrying(`AS SELECT '${second}' AS mark UNION ALL SELECT '${first}'`);
  await expectCode(client.import(swapped), 'MIGRATION_FAILED', /has moved/);
  await client.import(carrying('(junk)'));
  expect(await column(db, RECORD)).toEqual([first, second]);
});

test('marks stay as they are stored', async () => {
  const { db } = await stored([create, index.migration, () => {}]);
  expect(await column(db, RECORD)).toMatchInlineSnapshot(`
    [
      "sql b89bcd2dc56ba9d1",
      "index 4e589cee009fbb26 t_fts",
      "function",
    ]
  `);
});

test('a database with no record warns once of a migration in the place of its index', async () => {
  const warnings = collectWarnings();
  const { db, open } = await stored();
  await db.executeScript(`${create}; PRAGMA user_version = 2`);
  await db.transaction(index.migration);
  await open([create, a], { searchIndexes: [index] });
  await open([create, a], { searchIndexes: [index] });
  expect(warnings).toEqual([expect.stringMatching(/t_fts was made by a migration/)]);
});
