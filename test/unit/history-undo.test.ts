import { ftsIndex } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { addNote, openDevice, send, TABLES, titles, twoDevices } from '../support/devices.js';
import { contentsOf } from '../support/files.js';
import { column, expectCode, numbers } from '../support/results.js';
import { changesOf, watching } from '../support/watching.js';

describe('undo', () => {
  test('it goes back 200 steps, and forward again', async () => {
    const db = await openDevice();
    await db.execute(addNote('a'));
    await Promise.all(Array.from({ length: 210 }, () => db.execute('UPDATE notes SET n = n + 1')));
    while (await db.history.undo());
    expect(await column(db, 'SELECT n FROM notes')).toEqual([10]);
    while (await db.history.redo());
    expect(await column(db, 'SELECT n FROM notes')).toEqual([210]);
  });

  test('a write ends redo, unless it fails or changes nothing that is recorded', async () => {
    const db = await openDevice({ migrations: [`${TABLES} CREATE TABLE plain (x)`] });
    for (const id of 'abc') await db.execute(addNote(id));
    await db.history.undo();
    await db.history.undo();
    await db.batch(['UPDATE notes SET title = title', 'INSERT INTO plain VALUES (1)']);
    await db.execute(addNote('a')).catch(() => {});
    expect(await db.history.redo()).toBe(true);
    await db.execute(addNote('d'));
    expect([await db.history.redo(), await titles(db)]).toEqual([false, ['a', 'b', 'd']]);
  });

  test('rows come back in the order that they had', async () => {
    const db = await openDevice();
    const order = () => column(db, 'SELECT title FROM notes ORDER BY rowid');
    await db.batch([...'bca'].map((id) => addNote(id)));
    await db.history.undo();
    await db.history.redo();
    expect(await order()).toEqual([...'bca']);
    await db.execute('DELETE FROM notes');
    await db.history.undo();
    expect(await order()).toEqual([...'bca']);
  });

  test('it leaves alone a value that has changed since, and a row that holds one', async () => {
    const [db, other] = await twoDevices();
    await db.batch([addNote('a'), addNote('b')]);
    await db.execute(`UPDATE notes SET title = 'mine', n = 1`);
    await send(db, other);
    await other.execute(`UPDATE notes SET title = 'theirs' WHERE id = 'a'`);
    await send(other, db);
    await db.history.undo();
    expect(await column(db, 'SELECT title || n FROM notes')).toEqual(['theirs0', 'b0']);
    await db.history.undo();
    expect(await titles(db)).toEqual(['theirs']);
  });

  test.each([
    ['its key is taken', 'DELETE FROM notes', addNote('a', 'other')],
    [
      'its unique value is taken',
      `UPDATE lists SET name = 'Away'`,
      `INSERT INTO lists VALUES ('m', 'Home')`,
    ],
    ['its parent is gone', 'DELETE FROM notes', 'DELETE FROM lists'],
    ['a later row needs it', `INSERT INTO lists VALUES ('m', 'New')`, addNote('b', 'b', 'm')],
  ])('a step is refused, and changes nothing, when %s', async (_, mine, theirs) => {
    const [db, other] = await twoDevices();
    await db.batch([`INSERT INTO lists VALUES ('l', 'Home')`, addNote('a', 'a', 'l')]);
    await db.batch([mine, addNote('z')]);
    await send(db, other);
    await other.execute(theirs);
    await send(other, db);
    const [before, reports] = [await contentsOf(db), changesOf(db, ['lists', 'notes'])];
    await expectCode(db.history.undo(), 'HISTORY_CONFLICT', /Nothing was changed/);
    expect([await contentsOf(db), reports]).toEqual([before, []]);
    expect(await send(db, other)).toMatchObject({ changed: 0, conflicts: 0 });

    await other.history.undo();
    await send(other, db);
    expect(await db.history.undo()).toBe(true);
    expect(await titles(db)).toEqual(['a']);
  });

  test("a step is refused if it would set a later row's reference to NULL", async () => {
    const [db, other] = await twoDevices({ migrations: [TABLES.replace('CASCADE', 'SET NULL')] });
    await db.execute(`INSERT INTO lists VALUES ('l', 'Home')`);
    await send(db, other);
    await other.execute(addNote('a', 'a', 'l'));
    await send(other, db);
    await expectCode(db.history.undo(), 'HISTORY_CONFLICT');
    expect(await column(db, 'SELECT list FROM notes')).toEqual(['l']);
  });

  test('it needs no more than an INTEGER PRIMARY KEY, which a delta refuses with a key that works', async () => {
    const schema = (key: string) => ({
      migrations: [`CREATE TABLE t (g AS (v), v, ${key})`],
      history: ['t'],
    });
    const db = await openDevice(schema('id INTEGER PRIMARY KEY AUTOINCREMENT'));
    await db.execute(`INSERT INTO t (v) VALUES ('a')`);
    await db.execute('UPDATE t SET rowid = 7');
    await db.history.undo();
    expect(await db.query('SELECT id, g FROM t')).toEqual([{ id: 1, g: 'a' }]);

    const { message } = await expectCode(db.history.exportDelta(), 'INVALID_ARGUMENT');
    const other = await openDevice(schema(/such as (.*)\.$/.exec(message)![1]!));
    await other.execute(`INSERT INTO t (v) VALUES ('a')`);
    await expectCode(send(other, db), 'INVALID_ARGUMENT', /INTEGER PRIMARY KEY/);
  });
});

describe('checkpoints', () => {
  test('each can be restored, in any order, and a restore can be undone', async () => {
    const db = await openDevice();
    const states = [];
    for (const sql of [
      `INSERT INTO lists VALUES ('l', 'Home'); ${addNote('a', 'a', 'l')}`,
      `UPDATE notes SET n = 1; ${addNote('b')}`,
      `DELETE FROM lists; INSERT INTO lists VALUES ('m', 'Home')`,
    ]) {
      await db.executeScript(sql);
      states.push({ mark: await db.history.checkpoint(sql), contents: await contentsOf(db) });
    }
    expect(await db.history.checkpoints()).toEqual(states.map(({ mark }) => mark));
    const sorted = ({ rows }: { rows: unknown[][] }) => rows.map((each) => new Set(each));
    for (const at of [0, 2, 1, 0]) {
      await db.history.restore(states[at]!.mark.id);
      expect(sorted(await contentsOf(db))).toEqual(sorted(states[at]!.contents));
    }
    await db.history.undo();
    expect(sorted(await contentsOf(db))).toEqual(sorted(states[1]!.contents));

    await db.history.dropCheckpoint(states[1]!.mark.id);
    await expectCode(db.history.restore(states[1]!.mark.id), 'INVALID_ARGUMENT', /dropped/);
    await db.history.restore(states[0]!.mark.id);
    expect(sorted(await contentsOf(db))).toEqual(sorted(states[0]!.contents));
  });

  test('one costs only the rows that change after it, and dropping it frees them', async () => {
    const db = await openDevice();
    const pages = async () =>
      (
        await column(
          db,
          'SELECT page_count - freelist_count FROM pragma_page_count, pragma_freelist_count',
        )
      )[0] as number;
    await db.execute(
      `${numbers(500)} INSERT INTO notes (id, title) SELECT i, hex(randomblob(500)) FROM n`,
    );
    const before = await pages();
    const mark = await db.history.checkpoint();
    expect(await pages()).toBe(before);
    await db.execute(`UPDATE notes SET n = 1 WHERE id = '1'`);
    expect(await pages()).toBeLessThan(before + 5);
    await db.execute('UPDATE notes SET n = 2');
    const full = await pages();
    await db.history.dropCheckpoint(mark.id);
    expect(await pages()).toBeLessThan(full - 50);
  });

  test('a restore spreads, and takes back what has arrived too', async () => {
    const [db, other] = await twoDevices();
    await db.execute(addNote('a'));
    const mark = await db.history.checkpoint();
    await send(db, other);
    await other.batch(['DELETE FROM notes', addNote('b')]);
    await send(other, db);
    await db.history.restore(mark.id);
    await send(db, other);
    expect([await titles(db), await titles(other)]).toEqual([['a'], ['a']]);
  });
});

test('live queries and a search index follow undo, a restore and arrivals, each in one commit', async () => {
  const migrations = [TABLES, ftsIndex('notes', ['title']).migration];
  const [db, other] = await twoDevices({ migrations });
  await db.batch([
    `INSERT INTO lists VALUES ('l', 'Home')`,
    `${numbers(300)} INSERT INTO notes SELECT i, 'word', i, 'l' FROM n`,
  ]);
  const mark = await db.history.checkpoint();
  await send(db, other);
  await other.batch([`UPDATE notes SET n = -n, title = 'other' WHERE n % 7 = 0`, addNote('new')]);
  const queries = [
    'SELECT * FROM notes ORDER BY n, id LIMIT 5',
    'SELECT list, count(*), sum(n) FROM notes GROUP BY list',
    `SELECT * FROM notes WHERE id = '7'`,
    'SELECT count(*) FROM notes JOIN lists ON lists.id = list',
    `SELECT count(*) FROM notes_fts('word')`,
  ];
  const lives = await Promise.all(queries.map((sql) => watching(db, sql)));
  for (const [move, matches] of [
    [() => db.execute('UPDATE notes SET n = n + 1 WHERE n = 7'), 300],
    [db.history.undo, 300],
    [() => send(other, db), 258],
    [() => db.execute('DELETE FROM lists'), 0],
    [db.history.undo, 258],
    [() => db.history.restore(mark.id), 300],
    [() => db.execute(`DELETE FROM notes WHERE id = '7'`), 299],
  ] as const) {
    for (const live of lives) live.results.length = 0;
    await move();
    expect(lives.map(({ now }) => now)).toEqual(await Promise.all(queries.map((q) => db.query(q))));
    expect(Math.max(...lives.map(({ results }) => results.length))).toBe(1);
    expect(lives.at(-1)!.now).toEqual([{ 'count(*)': matches }]);
  }
});
