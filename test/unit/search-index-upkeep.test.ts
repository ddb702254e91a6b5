import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import {
  dumpSql,
  ftsIndex,
  type Database,
  type DatabaseOptions,
  type Migration,
} from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { bytesOf, fileOf } from '../support/files.js';
import { column, expectCode } from '../support/results.js';
import { runShell } from '../support/sqlite-shell.js';
import { openForTest, openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';
import { changesOf, watching } from '../support/watching.js';

// The gap in the rowids closes in a copy.
const create = `CREATE TABLE notes (id TEXT PRIMARY KEY, title TEXT, body TEXT);
  INSERT INTO notes VALUES ('gone', '', ''), ('a', 'old', 'milk'); DELETE FROM notes WHERE id = 'gone'`;
const index = ftsIndex('notes', ['title', 'body'], { name: 'found' });

const COLUMNS = 'id TEXT PRIMARY KEY, title TEXT, body TEXT, extra';
const rebuild = (columns = COLUMNS, copied = 'id, title, body', table = 'notes') => [
  `CREATE TABLE __new (${columns})`,
  `INSERT INTO __new (${copied}) SELECT ${copied} FROM ${table}`,
  `DROP TABLE ${table}`,
  `ALTER TABLE __new RENAME TO ${table}`,
];
const script = (statements: string[]) => statements.join(';\n');
const oneByOne =
  (statements: string[]): Migration =>
  async (tx) => {
    for (const statement of statements) await tx.execute(statement);
  };
const renameFirst = [
  'ALTER TABLE notes RENAME TO old',
  `CREATE TABLE notes (${COLUMNS})`,
  'INSERT INTO notes (id, title, body) SELECT * FROM old',
  'DROP TABLE old',
];

/** Checks the index against its table, before and after each kind of write. */
async function expectInStep(db: Database, sources = 'title, body', table = 'notes') {
  for (const write of [
    'SELECT 1',
    `INSERT INTO ${table} (id, title) VALUES ('b', 'new'), ('c', 'newer')`,
    `UPDATE ${table} SET title = 'edited' WHERE id = 'b'`,
    `REPLACE INTO ${table} (id, title) VALUES ('c', 'edited')`,
    `DELETE FROM ${table} WHERE id = 'c'`,
  ]) {
    await db.execute(write);
    const rowsOf = (columns: string, from: string) =>
      column(db, `SELECT json_array(rowid, ${columns}) FROM ${from} ORDER BY rowid`);
    expect(await rowsOf('title, body', 'found'), write).toEqual(await rowsOf(sources, table));
  }
  expect(await column(db, "SELECT title FROM found('old')")).toEqual(['old']);
}

const later: [string, Migration[], string?, string?][] = [
  ['a rebuild', [script(rebuild())]],
  ['two rebuilds', [script(rebuild()), script(rebuild())]],
  ['a rebuild in a function', [oneByOne(rebuild())]],
  ['a rebuild over four migrations', rebuild()],
  ['a rebuild that renames first', [script(renameFirst)]],
  ['a function that renames first', [oneByOne(renameFirst)]],
  ['a rebuild that keeps the old table', [script(renameFirst.slice(0, -1))]],
  ['a rebuild with a new unique key', [script(rebuild(`${COLUMNS}, UNIQUE (title)`))]],
  ['a new unique index', ['CREATE UNIQUE INDEX once ON notes (title)']],
  [
    'a unique column that comes and goes',
    [
      'ALTER TABLE notes ADD code; CREATE UNIQUE INDEX once ON notes (code)',
      'DROP INDEX once; ALTER TABLE notes DROP code',
    ],
  ],
  [
    'a rebuild without a column',
    [script(rebuild('id PRIMARY KEY, title', 'id, title'))],
    'title, NULL',
  ],
  ['a dropped column', ['ALTER TABLE notes DROP COLUMN body'], 'title, NULL'],
  [
    'a column that comes back',
    ['ALTER TABLE notes DROP body', "ALTER TABLE notes ADD body DEFAULT 'x'"],
  ],
  [
    'renames, and then a rebuild',
    [
      'ALTER TABLE notes RENAME body TO text; ALTER TABLE notes RENAME TO memos',
      script(rebuild('id PRIMARY KEY, title, text', 'id, title, text', 'memos')),
    ],
    'title, text',
    'memos',
  ],
  [
    'a renamed column and a rebuild in one script',
    [
      script([
        'ALTER TABLE notes RENAME body TO text',
        ...rebuild('id PRIMARY KEY, title, text', 'id, title, text'),
      ]),
    ],
    'title, text',
  ],
  [
    'a new name and a rebuild in one script',
    [script(['ALTER TABLE notes RENAME TO memos', ...rebuild(COLUMNS, undefined, 'memos')])],
    undefined,
    'memos',
  ],
  [
    'a rebuild and a new name in one script',
    [script([...rebuild(), 'ALTER TABLE notes RENAME TO memos'])],
    undefined,
    'memos',
  ],
  [
    'a rebuild in a script that then searches',
    [
      script([
        ...rebuild(),
        "DELETE FROM notes WHERE rowid NOT IN (SELECT rowid FROM found('milk'))",
      ]),
    ],
  ],
];

describe.each(later)('an index follows %s', (_, steps, sources, table) => {
  test.each<[string, Migration[], DatabaseOptions]>([
    ['in the list', [index.migration], {}],
    ['in searchIndexes', [], { searchIndexes: [index] }],
  ])('when it is %s', async (_, listed, options) => {
    collectWarnings();
    const first = [create, ...listed];
    const file = await (await openMemory({ ...options, migrations: first })).export();
    const migrations = [...first, ...steps];
    await expectInStep(
      await openMemory({ ...options, migrations, seed: () => file }),
      sources,
      table,
    );
  });

  test('in the migrations of an open', async () => {
    await expectInStep(
      await openMemory({ migrations: [create, index.migration, ...steps] }),
      sources,
      table,
    );
  });
});

test('an index follows a rebuild after its integer key was renamed', async () => {
  const db = await openMemory({
    migrations: [
      'CREATE TABLE notes (id INTEGER PRIMARY KEY, title, body)',
      index.migration,
      'ALTER TABLE notes RENAME id TO number',
      script(rebuild('number INTEGER PRIMARY KEY, title, body', 'number, title, body')),
    ],
  });
  await db.execute("INSERT INTO notes VALUES (7, 'new', '')");
  expect(await column(db, "SELECT rowid FROM found('new')")).toEqual([7]);
});

test('a transaction sees its rebuild, and so do live queries, and a rollback undoes it', async () => {
  const db = await openMemory({ migrations: [create, index.migration] });
  const live = await watching(db, "SELECT rowid FROM found('milk')");
  const reports = changesOf(db, ['found']);
  const refusal = new Error('Not now.');
  const undone = db.transaction(async (tx) => {
    await tx.batch(rebuild());
    expect(await column(tx, "SELECT rowid FROM found('milk')")).toEqual([1]);
    throw refusal;
  });
  await expect(undone).rejects.toBe(refusal);
  await db.transaction((tx) => tx.executeScript(script(rebuild())));
  expect([live.results, reports]).toEqual([[[{ rowid: 2 }], [{ rowid: 1 }]], [['found']]]);
  await expectInStep(db);
});

test('building an index again leaves last_insert_rowid() alone', async () => {
  const db = await openMemory({ migrations: [create, index.migration, 'CREATE TABLE other (v)'] });
  await db.execute('INSERT INTO other (rowid) VALUES (70)');
  await db.transaction((tx) => tx.execute('CREATE UNIQUE INDEX once ON notes (title)'));
  expect(await column(db, 'SELECT last_insert_rowid()')).toEqual([70]);
});

test('a write that fails after dropping an indexed column leaves the index as it was', async () => {
  const db = await openMemory({ migrations: [create, index.migration] });
  await db.transaction((tx) =>
    expectCode(tx.executeScript('ALTER TABLE notes DROP body; NONSENSE'), 'SQLITE_ERROR', /syntax/),
  );
  await expectInStep(db);
});

test.each([
  'DROP TABLE notes',
  script(rebuild().with(0, `CREATE TABLE __new (${COLUMNS}) WITHOUT ROWID`)),
])('an index with no table to follow finds nothing (%#)', async (step) => {
  const db = await openMemory({ migrations: [create, index.migration, step] });
  expect(await db.query('SELECT * FROM found')).toEqual([]);
});

test('dropping an index takes its triggers along, and dropped triggers stay dropped', async () => {
  const ours = "SELECT name FROM sqlite_schema WHERE name LIKE 'found%'";
  const drop = 'DROP TABLE found; ALTER TABLE notes RENAME title TO heading';
  const byHand = oneByOne(['DROP TABLE found', 'DROP TRIGGER found_update']);
  for (const step of ['DROP TABLE found', drop, byHand]) {
    expect(
      await column(await openMemory({ migrations: [create, index.migration, step] }), ours),
    ).toEqual([]);
  }
  const db = await openMemory({
    migrations: [create, index.migration, 'DROP TRIGGER found_insert', 'CREATE TABLE other (v)'],
  });
  expect(await column(db, ours)).not.toContain('found_insert');
});

test("a table that only has the name of an index's helper is never dropped", async () => {
  const plain = 'CREATE TABLE notes (id INTEGER PRIMARY KEY, title, body)';
  const migrations = [
    plain,
    index.migration,
    'CREATE TABLE found_rivals (kept)',
    script(rebuild()),
  ];
  await expectCode(openMemory({ migrations }), 'MIGRATION_FAILED', /found_rivals. Rename/);
});

test('searchIndexes are built when missing or changed, also for an import, and else left alone', async () => {
  const db = await openMemory({ migrations: [create], searchIndexes: [index], readOnly: true });
  const file = await db.export();
  const version = 'PRAGMA schema_version';
  const again = await openMemory({
    migrations: [create],
    searchIndexes: [index],
    seed: () => file,
  });
  expect(await column(again, version)).toEqual(await column(db, version));

  const narrow = ftsIndex('notes', ['title'], { name: 'found' });
  const changed = await openMemory({ searchIndexes: [narrow], seed: () => file });
  expect(await changed.query('SELECT * FROM found')).toEqual([{ title: 'old' }]);

  await again.import(await fileOf(`${create}; PRAGMA user_version = 1`), {
    check: (tx) => tx.queryOne("SELECT 1 FROM found('milk')"),
  });
  await expectInStep(again);
});

test('an index that cannot be declared says why', async () => {
  const warnings = collectWarnings();
  await openMemory({ searchIndexes: [index] });
  expect(warnings).toEqual([expect.stringMatching(/found .* not built.*no table notes/)]);
  const searchIndexes = [ftsIndex('notes', ['body'], { tokenize: 'nonsense' })];
  await expectCode(
    openMemory({ migrations: [create], searchIndexes }),
    'MIGRATION_FAILED',
    /notes_fts.*tokenizer/,
  );
  for (const wrong of [index, [index.migration], [null], [index, index]]) {
    expect(() => openForTest({ storage: 'memory', searchIndexes: wrong as never })).toThrow(
      /searchIndexes/,
    );
  }
});

test('an index that a rebuild has stopped elsewhere is mended, and one out of place is warned of', async () => {
  const warnings = collectWarnings();
  const made = await openMemory({ migrations: [create, index.migration] });
  const { file } = runShell(`${script(rebuild())}; VACUUM;`, await bytesOf(await made.export()));
  await expectInStep(await openMemory({ migrations: [create, index.migration], seed: () => file }));
  expect(warnings).toEqual([]);
  await openMemory({
    migrations: [create, 'CREATE TABLE t (v)', index.migration],
    seed: () => file,
  });
  expect(warnings).toEqual([expect.stringMatching(/never ran: check migrations\[1\]/)]);
});

test.each(['sqlite', 'sql'])(
  'an index in the %s export of format 1 follows a rebuild',
  async (form) => {
    const kept = gunzipSync(readFileSync(new URL('../tabs/formats/1.json.gz', import.meta.url)));
    const db = await openMemory({
      seed: () => Buffer.from(JSON.parse(kept.toString()).exports[form], 'base64'),
      migrations: [
        '',
        '',
        'ALTER TABLE notes RENAME id TO number',
        script(rebuild('number INTEGER PRIMARY KEY, body', 'number, body')),
      ],
    });
    await db.execute("INSERT INTO notes VALUES (4, 'later')");
    expect(await column(db, "SELECT rowid FROM notes_fts('cafe OR later')")).toEqual([1, 4]);
  },
);

test('a hand-written index is left to its author', async () => {
  const own = `CREATE VIRTUAL TABLE "found" USING fts5("title");
    CREATE TRIGGER "found_insert" AFTER INSERT ON "notes" BEGIN
      INSERT INTO "found" (rowid, "title") VALUES (new.rowid, new."title"); END`;
  const db = await openMemory({ migrations: [create, own, script(rebuild())] });
  expect(await column(db, "SELECT name FROM sqlite_schema WHERE type = 'trigger'")).toEqual([]);
});

test.each<[string, (db: Database) => Promise<unknown>]>([
  ['a script', (db) => db.executeScript(script(rebuild()))],
  ['a batch', (db) => db.batch(rebuild())],
  ['separate calls', (db) => Promise.all(rebuild().map((statement) => db.execute(statement)))],
])('an index follows a rebuild by %s', async (_, work) => {
  const db = await openMemory({ migrations: [create], searchIndexes: [index] });
  await work(db);
  await expectInStep(db);
});

test.each<[string, (db: Database, statements: string[]) => Promise<unknown>]>([
  ['a script', (db, statements) => db.executeScript(script(statements))],
  ['a batch', (db, statements) => db.batch(statements)],
])('a rebuild by %s may put the triggers back itself', async (_, run) => {
  const db = await openMemory({ migrations: [create, index.migration] });
  const triggers = await column(db, "SELECT sql FROM sqlite_schema WHERE type = 'trigger'");
  await run(db, [...rebuild(), ...(triggers as string[])]);
  await expectInStep(db);
});

test('the statements before a dropped column run once, and those after it see their counts', async () => {
  const db = await openMemory({ migrations: [create, index.migration, 'CREATE TABLE other (v)'] });
  await db.execute('INSERT INTO other (rowid) VALUES (7)');
  await db.batch([
    'INSERT INTO other (rowid, v) VALUES (507, last_insert_rowid()), (508, 0)',
    'ALTER TABLE notes DROP COLUMN body',
    'INSERT INTO other VALUES (last_insert_rowid())',
  ]);
  expect(await column(db, 'SELECT v FROM other')).toEqual([null, 7, 0, 508]);
});

test('the triggers of a dropped index may be dropped later, and fail no write meanwhile', async () => {
  const made = [create, index.migration];
  const drop = 'DROP TABLE found';
  const dropTriggers = script(
    ['insert', 'update', 'delete', 'before_insert', 'before_update', 'sweep'].map(
      (suffix) => `DROP TRIGGER found_${suffix}`,
    ),
  );
  const write = "INSERT INTO notes (id) VALUES ('b')";
  for (const next of [dropTriggers, write]) {
    const migrated = await openMemory({ migrations: [...made, drop, next] });
    expect(await column(migrated, "SELECT name FROM sqlite_schema WHERE type = 'trigger'")).toEqual(
      [],
    );

    const db = await openMemory({ migrations: made });
    await db.execute(drop);
    await db.transaction((tx) => tx.execute('CREATE TABLE other (v)'));
    await db.executeScript(next);
    await db.execute('DELETE FROM notes');
    expect(await column(db, 'SELECT id FROM notes')).toEqual([]);
  }
  const db = await openMemory({ migrations: made });
  await db.execute(drop);
  expect((await db.execute(write)).changes).toBe(1);
});

test('a file whose index was a migration warns of the one in its place, and no other file does', async () => {
  const warnings = collectWarnings();
  const searchIndexes = [index];
  const later = script(rebuild());
  const restore = async (file: Blob, migrations: Migration[]) =>
    (await openMemory({ migrations, searchIndexes })).import(file);

  const declared = await openMemory({ migrations: [create], searchIndexes });
  await declared.executeScript(`${later}; PRAGMA user_version = 2`);
  await restore(await declared.export(), [create, later]);
  await restore(await dumpSql(declared), [create, later]);
  const listed = await (await openMemory({ migrations: [create, index.migration] })).export();
  await restore(listed, [create, '', later]);
  await restore(listed, [create, index.migration, later]);
  expect(warnings).toEqual([]);

  await restore(listed, [create, later]);
  await restore(listed, [create, later, later]);
  const warning = expect.stringMatching(/found was made by a migration.*never ran.*''/);
  expect(warnings).toEqual([warning, warning]);
});
