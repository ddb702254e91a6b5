import type { Database } from 'react-live-sqlite/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import {
  addNote,
  NOTES,
  openDevice,
  recording,
  send,
  TABLES,
  titles,
  twoDevices,
} from '../support/devices.js';
import { newPath, openFile } from '../support/file-target.js';
import { contentsOf } from '../support/files.js';
import { column, expectCode, numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';

beforeEach(() => {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => spy.mockRestore();
});

const OWN_TABLES = `SELECT name FROM sqlite_schema WHERE type = 'table' AND name GLOB 'sqlitelive_*'
  AND name <> 'sqlitelive_migrations'`;

describe('turning it on', () => {
  test('a database without it has none of its tables, and each call says how to get it', async () => {
    const db = await openMemory({ migrations: [TABLES] });
    await db.execute(addNote('a'));
    const { undo, redo, checkpoint, checkpoints, conflicts, exportDelta } = db.history;
    for (const call of [undo, redo, checkpoint, checkpoints, conflicts, exportDelta])
      await expectCode(call(), 'INVALID_ARGUMENT', /history: \['notes'\]/);
    expect(await column(db, OWN_TABLES)).toEqual([]);
  });

  test('rows that were there travel, are no step, and the tables get no columns', async () => {
    const path = newPath();
    const plain = await openFile(path, { migrations: [TABLES] });
    await plain.execute(addNote('old'));
    const before = await plain.query('SELECT * FROM notes');
    await plain.close();

    const db = await openFile(path, NOTES);
    expect(await db.query('SELECT * FROM notes')).toEqual(before);
    expect(await db.history.undo()).toBe(false);
    await db.execute('DELETE FROM notes');
    await db.history.undo();
    const other = await openDevice();
    await send(db, other);
    expect(await titles(other)).toEqual(['old']);
  });

  test('the list is stored, so an open without the option records too', async () => {
    const path = newPath();
    await (await openFile(path, NOTES)).close();
    const [db, other] = [await openFile(path), await openDevice()];
    await db.execute(addNote('a'));
    await send(db, other);
    expect(await titles(other)).toEqual(['a']);
  });

  test.each<[unknown, RegExp]>([
    [['missing'], /missing: there is no such table\. Make it in a migration/],
    [['keyless'], /keyless: it has no primary key\. Rebuild/],
    [['seen'], /seen: it is a view/],
    [['words'], /words: it is a virtual table/],
    [['words_data'], /words_data: it is a virtual table, or part of one/],
    [['notes'], /notes: a foreign key joins it to lists, which is not recorded\. Add/],
    [['lists'], /lists: a foreign key joins it to notes, which is not recorded\. Add/],
    ['notes', /must be an array of table names/],
    [[1], /must be an array of table names/],
    [5, /must be an array of table names/],
  ])('%j is refused at the open, with the fix', async (history, message) => {
    const schema = `${TABLES} CREATE TABLE keyless (x); CREATE VIEW seen AS SELECT 1;
      CREATE VIRTUAL TABLE words USING fts5(x); PRAGMA user_version = 1`;
    const options = { migrations: [schema.replace(/PRAGMA.*/, '')], history: history as string[] };
    await expectCode(openMemory(options), 'INVALID_ARGUMENT', message);
    const seed = () => new Blob([schema]);
    await expect(openMemory({ ...options, seed })).rejects.toThrow(message);
  });

  test('a NULL key is refused, at the open and in a write', async () => {
    const table = 'CREATE TABLE t (a, b, PRIMARY KEY (a, b));';
    const opening = openMemory(recording(`${table} INSERT INTO t VALUES (1, NULL)`, 't'));
    await expect(opening).rejects.toThrow(/NULL in its primary key.*Give every row a key/);
    const db = await openMemory(recording(table, 't'));
    await db.execute(`INSERT INTO t VALUES (1, '')`);
    for (const sql of ['INSERT INTO t VALUES (2, NULL)', 'UPDATE t SET a = NULL'])
      await expectCode(db.execute(sql), 'SQLITE_CONSTRAINT_NOTNULL');
    expect(await db.query('SELECT * FROM t')).toEqual([{ a: 1, b: '' }]);
  });
});

/** The write is one step, and reaches another device, as do its undo and its redo. */
async function expectRecorded([db, other]: Database[], write: () => Promise<unknown>) {
  const state = async (of: Database) =>
    (await contentsOf(of)).rows.map((rows) => rows.map((row) => JSON.stringify(row)).sort());
  const before = await state(db!);
  await write();
  const after = await state(db!);
  expect(after).not.toEqual(before);
  for (const [move, expected] of [
    [async () => true, after],
    [db!.history.undo, before],
    [db!.history.redo, after],
  ] as const) {
    expect(await move()).toBe(true);
    await send(db!, other!);
    expect([await state(db!), await state(other!)]).toEqual([expected, expected]);
  }
}

describe('any write is recorded', () => {
  const schema = `${TABLES}
    CREATE TABLE log (id TEXT PRIMARY KEY DEFAULT (hex(randomblob(8))), what);
    CREATE TRIGGER logs AFTER UPDATE OF n ON notes BEGIN INSERT INTO log (what) VALUES (NEW.id); END;
    CREATE VIEW names AS SELECT name FROM lists;
    CREATE TRIGGER naming INSTEAD OF INSERT ON names BEGIN INSERT INTO lists VALUES (NEW.name, NEW.name); END;
    INSERT INTO lists VALUES ('l', 'Home'), ('m', 'Work'); ${addNote('a', 'A', 'l')}; ${addNote('b')}`;
  const ignore = () => {};

  test.each<[string, (db: Database) => Promise<unknown>]>([
    ['a batch', (db) => db.batch([addNote('c'), `UPDATE notes SET title = 'x'`])],
    ['a script', (db) => db.executeScript(`BEGIN; ${addNote('c')}; ${addNote('d')}; COMMIT`)],
    [
      'many rows',
      (db) =>
        db.executeMany(
          'INSERT INTO notes (id) VALUES (?)',
          Array.from({ length: 2_001 }, (_, at) => [`n${at}`]),
        ),
    ],
    [
      'a transaction, without what it rolled back',
      (db) =>
        db.transaction(async (tx) => {
          await tx.execute(addNote('c'));
          await tx
            .transaction((inner) => inner.batch(['DELETE FROM lists', 'no SQL']))
            .catch(ignore);
        }),
    ],
    ["a trigger's", (db) => db.execute('UPDATE notes SET n = n + 1')],
    ["a view's", (db) => db.execute(`INSERT INTO names VALUES ('New')`)],
    ['a cascade', (db) => db.execute(`DELETE FROM lists WHERE id = 'l'`)],
    ['REPLACE of a rival', (db) => db.execute(`REPLACE INTO lists VALUES ('x', 'Home')`)],
    ['REPLACE of a key', (db) => db.execute(`REPLACE INTO lists VALUES ('l', 'Away')`)],
    ['an upsert', (db) => db.execute(`${addNote('a')} ON CONFLICT DO UPDATE SET n = 4`)],
    ['a changed key', (db) => db.execute(`UPDATE notes SET id = id || id`)],
    [
      'the rows that OR FAIL keeps',
      (db) => db.execute(`INSERT OR FAIL INTO lists VALUES ('x', 'X'), ('l', 'Y')`).catch(ignore),
    ],
    [
      'two rows that swap a unique value',
      (db) =>
        db.executeScript(`UPDATE lists SET name = NULL;
          UPDATE lists SET name = iif(id = 'l', 'Work', 'Home')`),
    ],
    [
      'rows that are put back as they were',
      (db) =>
        db.executeScript(`CREATE TEMP TABLE kept AS SELECT * FROM notes WHERE id = 'a';
          DELETE FROM notes; INSERT INTO notes SELECT * FROM kept; DROP TABLE kept`),
    ],
  ])('%s', async (_, write) => {
    const devices = await twoDevices(recording(schema, 'lists', 'notes', 'log'));
    await expectRecorded(devices, () => write(devices[0]));
  });

  test('a DELETE that was compiled before recording began', async () => {
    const table = 'CREATE TABLE t (id TEXT PRIMARY KEY);';
    const source = await openMemory(recording(`${table} INSERT INTO t VALUES ('a')`, 't'));
    const db = await openMemory({ migrations: [table] });
    await db.execute('DELETE FROM t');
    await db.import(await source.export());
    await expectRecorded([db, source], () => db.execute('DELETE FROM t'));
  });

  test.each([
    ['generated columns first', '(g AS (v || 1), s AS (v || 2) STORED, v, k TEXT PRIMARY KEY)'],
    ['STRICT', '(v ANY, k ANY PRIMARY KEY) STRICT'],
    ['WITHOUT ROWID', '(v, k INTEGER PRIMARY KEY) WITHOUT ROWID'],
    ['both of those', '(g AS (v), v, h AS (k), k, PRIMARY KEY (k DESC, v)) WITHOUT ROWID'],
    ['a real key', '(v, k REAL PRIMARY KEY)'],
    ['a real key and no rowid', '(v, k REAL PRIMARY KEY) WITHOUT ROWID'],
    ['a collation', '(v COLLATE NOCASE, k TEXT COLLATE NOCASE PRIMARY KEY)'],
    ['conflict clauses', '(v UNIQUE ON CONFLICT REPLACE, k INT PRIMARY KEY ON CONFLICT IGNORE)'],
    [
      'odd names',
      `(v, "__proto__" DEFAULT 1, "a""b" DEFAULT 2, "É é" DEFAULT 3, rowid, "?1", K PRIMARY KEY)`,
    ],
  ])('in a table with %s', async (_, definition) => {
    const t = '"My ""t"""';
    const devices = await twoDevices(recording(`CREATE TABLE ${t} ${definition}`, 'my "T"'));
    for (const sql of [
      `INSERT INTO ${t} (k, v) VALUES (1, 'a'), ('2', 'b'), ('x', 'c')`,
      `UPDATE ${t} SET v = upper(v)`,
      `UPDATE ${t} SET k = 'X' WHERE k = 'x'`,
      `DELETE FROM ${t}`,
    ])
      await expectRecorded(devices, () => devices[0].execute(sql));
  });
});

test('changes() and last_insert_rowid() tell only of the application', async () => {
  const counters = 'SELECT changes() AS c, total_changes() AS t, last_insert_rowid() AS id';
  const seen = [];
  for (const history of [undefined, ['t']]) {
    const db = await openMemory({
      migrations: ['CREATE TABLE t (id INTEGER PRIMARY KEY)'],
      history,
    });
    const results: unknown[] = [await db.query(counters)];
    for (const sql of ['INSERT INTO t VALUES (40), (41), (42)', 'DELETE FROM t WHERE id < 42']) {
      results.push(await db.execute(sql), await db.query(counters));
      await db.transaction((tx) => tx.execute('UPDATE t SET id = id + 10 WHERE id > 41'));
      if (history) await db.history.checkpoint();
      results.push(await db.query(counters));
    }
    seen.push(results);
  }
  expect(seen[1]).toEqual(seen[0]);
});

test("no statement can change history's own tables", async () => {
  const db = await openDevice();
  for (const table of await column(db, OWN_TABLES)) {
    for (const sql of [
      `DELETE FROM ${table}`,
      `DROP TABLE ${table}`,
      `ALTER TABLE ${table} RENAME TO other`,
      `ALTER TABLE ${table} ADD other`,
    ])
      await expectCode(db.execute(sql), 'STATEMENT_REFUSED');
  }
  await db.execute('DROP INDEX sqlitelive_rows_aside').catch(() => {});
  await db.execute(addNote('a'));
  expect(await db.history.undo()).toBe(true);
});

test('a read-only client reads and exports, and changes nothing', async () => {
  const path = newPath();
  const writer = await openFile(path, NOTES);
  await writer.execute(addNote('a'));
  const mark = await writer.history.checkpoint();
  await writer.close();

  const db = await openFile(path, { ...NOTES, readOnly: true });
  const { history } = db;
  const file = await history.exportDelta();
  expect([await history.checkpoints(), await history.conflicts()]).toEqual([[mark], []]);
  for (const call of [
    history.undo,
    history.checkpoint,
    () => history.restore(mark.id),
    () => history.dropCheckpoint(mark.id),
    () => history.importDelta(file),
  ])
    await expect(call()).rejects.toThrow(/read-?only/i);
  expect(await (await openDevice()).history.importDelta(file)).toMatchObject({ changed: 1 });
});

test('on a full disk, each call fails whole, and works once there is room', async () => {
  const [db, other] = await twoDevices();
  const fill = (prefix: string) =>
    `${numbers(200)} INSERT INTO notes (id, title) SELECT '${prefix}' || i, hex(randomblob(200)) FROM n`;
  await other.execute(fill('theirs'));
  await db.execute(fill('ours'));
  const mark = await db.history.checkpoint();
  await db.execute('DELETE FROM notes');
  await db.execute('VACUUM');
  await db.execute('PRAGMA max_page_count = 1');

  await expectCode(db.execute(fill('more')), 'SQLITE_FULL');
  await expectCode(db.history.undo(), 'SQLITE_FULL');
  await expectCode(db.history.restore(mark.id), 'SQLITE_FULL');
  await expectCode(send(other, db), 'SQLITE_FULL');
  expect(await titles(db)).toEqual([]);
  expect(await send(db, other)).toMatchObject({ changed: 200 });

  await db.execute('PRAGMA max_page_count = 100000');
  await expectCode(db.execute(addNote('x', 'x', 'none')), 'SQLITE_CONSTRAINT_FOREIGNKEY');
  await db.history.undo();
  await send(other, db);
  expect(await titles(db)).toHaveLength(400);
});
