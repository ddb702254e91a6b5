import { writeFileSync } from 'node:fs';
import { dumpSql, type Database, type Migration } from 'react-live-sqlite/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import {
  addNote,
  listed,
  NOTES,
  openDevice,
  send,
  steadyClock,
  swap,
  TABLES,
  titles,
  twoDevices,
} from '../support/devices.js';
import { newPath, openFile } from '../support/file-target.js';
import { bytesOf, contentsOf } from '../support/files.js';
import { column, expectCode } from '../support/results.js';
import { shell } from '../support/sqlite-shell.js';

beforeEach(() => {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => spy.mockRestore();
});

const after = (...later: Migration[]) => ({ migrations: [TABLES, ...later] });

/** A device on a file, with the notes a and b, that can be opened again with more migrations. */
async function installed() {
  const path = newPath();
  let db = await openFile(path, NOTES);
  await db.batch([`INSERT INTO lists VALUES ('l', 'Home')`, addNote('a', 'a', 'l'), addNote('b')]);
  const update = async (later: Migration[], ...added: string[]) => {
    await db.close();
    return (db = await openFile(path, {
      ...after(...later),
      history: [...NOTES.history, ...added],
    }));
  };
  return { db, update };
}

const ADD = `ALTER TABLE notes ADD slug TEXT DEFAULT ''`;
const FILL = 'UPDATE notes SET slug = upper(title)';
const TAGS = 'CREATE TABLE tags (id TEXT PRIMARY KEY, note REFERENCES notes)';
const slugs = (db: Database) => column(db, 'SELECT slug FROM notes ORDER BY id');
/** As drizzle-kit writes it. */
const rebuild = (columns: string, copied = '*') => `PRAGMA foreign_keys=OFF;
  CREATE TABLE __new_lists (${columns}); INSERT INTO __new_lists SELECT ${copied} FROM lists;
  DROP TABLE lists; ALTER TABLE __new_lists RENAME TO lists; PRAGMA foreign_keys=ON;`;

describe('after an exchange', () => {
  test.each([
    ['at once', [`${ADD}; ${FILL}`]],
    ['by a later migration', [ADD, FILL]],
  ])('a new column can be filled %s, and real edits win', async (_, later) => {
    const { db: old, update } = await installed();
    const newer = await openDevice(after(...later));
    await send(old, newer);
    await newer.execute(`UPDATE notes SET slug = 'edited' WHERE id = 'a'`);
    await send(newer, old);

    const db = await update(later);
    await swap(db, newer);
    expect([await slugs(db), await slugs(newer)]).toEqual(Array(2).fill(['edited', 'B']));
  });

  test('a new value that has had its migrations elsewhere does not get them twice', async () => {
    const later = ['ALTER TABLE notes ADD price DEFAULT 5', 'UPDATE notes SET price = price * 100'];
    const [first, second] = [await installed(), await installed()];
    await swap(first.db, second.db);
    await send(await first.update(later), second.db);
    expect(await column(await second.update(later), 'SELECT price FROM notes')).toEqual([500, 500]);

    // On a new device, a default row has had them before recording began.
    const { update } = await installed();
    const withDefaultRow = [addNote('w'), ...later];
    const between = await update(withDefaultRow.slice(0, 1));
    await send(await openDevice(after(...withDefaultRow)), between);
    const db = await update(withDefaultRow);
    expect(await column(db, 'SELECT DISTINCT price FROM notes')).toEqual([500]);
  });

  test('a row that one migration adds is filled by the next', async () => {
    const { db, update } = await installed();
    await db.history.exportDelta();
    expect(await slugs(await update([ADD, addNote('w'), FILL]))).toEqual(['A', 'B', 'W']);
  });

  test('a checkpoint from before a new column gives it what the migration did', async () => {
    const { db: old, update } = await installed();
    await old.history.exportDelta();
    const mark = await old.history.checkpoint();
    const db = await update([ADD, FILL]);
    await db.batch([`UPDATE notes SET slug = 'edited'`, `DELETE FROM notes WHERE id = 'b'`]);
    await db.history.restore(mark.id);
    expect(await slugs(db)).toEqual(['A', 'B']);
  });

  test('unknown tables and columns are passed on, and appear with the migration', async () => {
    const { db: old, update } = await installed();
    const options = { ...after(ADD, TAGS), history: [...NOTES.history, 'tags'] };
    const [newer, third] = await twoDevices(options);
    await newer.batch([addNote('c'), FILL, `INSERT INTO tags VALUES ('t', 'c')`]);
    await send(newer, old);
    await old.execute(`UPDATE notes SET title = 'edited'`);
    const mark = await old.history.checkpoint();
    await send(old, third);

    const db = await update([ADD, TAGS], 'tags');
    await db.history.restore(mark.id);
    for (const each of [third, db])
      expect([await slugs(each), await column(each, 'SELECT id FROM tags')]).toEqual([
        ['', '', 'C'],
        ['t'],
      ]);
  });

  test.each([
    ['as it was', 'SELECT 1', ['a', 'b', 'welcome']],
    ['edited', `UPDATE notes SET title = 'edited'`, ['a', 'b', 'edited']],
    ['deleted', 'DELETE FROM notes', ['a', 'b']],
  ])('a migration can add a row that has arrived before it, %s', async (_, edit, expected) => {
    const { db: old, update } = await installed();
    const later = [`${ADD}; ${addNote('w', 'welcome')}`];
    const newer = await openDevice(after(...later));
    await newer.executeScript(edit);
    await send(newer, old);

    const db = await update(later);
    await swap(db, newer);
    expect([await titles(db), await titles(newer), await listed(db)]).toEqual([
      expected,
      expected,
      [],
    ]);
    await expectCode(db.execute(addNote('a')), 'SQLITE_CONSTRAINT_PRIMARYKEY');
  });

  test('a rebuilt table is no edit, brings back what now fits, and is still recorded', async () => {
    steadyClock();
    const { db: old, update } = await installed();
    const other = await openDevice();
    await other.execute(`INSERT INTO lists VALUES ('m', 'Home')`);
    await swap(old, other);
    const mark = await old.history.checkpoint();

    const db = await update([rebuild('name TEXT, id TEXT PRIMARY KEY', 'name, id')]);
    expect([await listed(db), await titles(db)]).toEqual([[], ['a', 'b']]);
    expect(await send(db, other)).toMatchObject({ changed: 0 });
    await db.execute('DELETE FROM lists');
    await db.history.restore(mark.id);
    expect(await column(db, 'SELECT id FROM lists ORDER BY id')).toEqual(['l', 'm']);
  });

  test('a value that its column has converted on arrival is not taken for a changed one', async () => {
    const { db: old, update } = await installed();
    const other = await openDevice({ migrations: [TABLES.replace('title TEXT', 'title')] });
    await other.execute(`INSERT INTO notes (id, title) VALUES ('c', 5)`);
    await send(other, old);
    expect(await titles(await update([ADD]))).toEqual(['a', 'b', '5']);
  });

  test.each([
    'UPDATE notes SET n = n + 100',
    `DELETE FROM notes WHERE id = 'b'`,
    `REPLACE INTO notes (id, title) VALUES ('b', 'other')`,
    `UPDATE notes SET id = upper(id)`,
    'ALTER TABLE notes DROP title',
    'ALTER TABLE notes RENAME title TO heading',
    'ALTER TABLE notes RENAME TO memos',
    'DROP TABLE notes',
    'ALTER TABLE notes RENAME title TO x; ALTER TABLE notes RENAME n TO title; ALTER TABLE notes RENAME x TO n',
    rebuild('id TEXT PRIMARY KEY, name', 'id, upper(name)'),
    rebuild('id TEXT UNIQUE, name PRIMARY KEY') + 'UPDATE notes SET list = NULL',
  ])('a migration is refused with the fix, and changes nothing: %s', async (migration) => {
    const { db, update } = await installed();
    await db.history.exportDelta();
    const before = await contentsOf(db);
    await expectCode(update([migration]), 'MIGRATION_FAILED', /add a new column or table/);
    expect(await contentsOf(await update([]))).toEqual(before);
  });

  test('a statement that drops or renames is refused too, and recording goes on', async () => {
    const { db } = await installed();
    await db.history.exportDelta();
    for (const sql of ['DROP TABLE notes', 'ALTER TABLE notes RENAME title TO heading'])
      await expectCode(db.execute(sql), 'STATEMENT_REFUSED');
    await db.execute('DELETE FROM notes');
    await db.history.undo();
    expect(await titles(db)).toEqual(['a', 'b']);
  });
});

describe('before any exchange', () => {
  test('a migration may change values, and then older checkpoints are refused', async () => {
    const { db: old, update } = await installed();
    const mark = await old.history.checkpoint();
    const later = ['UPDATE notes SET n = 500; ALTER TABLE notes RENAME title TO heading'];
    const [db, other] = [await update(later), await openDevice(after(...later))];
    await expectCode(db.history.restore(mark.id), 'HISTORY_CONFLICT', /migration/);
    await send(db, other);
    expect(await column(other, 'SELECT heading || n FROM notes')).toEqual(['a500', 'b500']);
  });

  test('a failed migration leaves the records as they were', async () => {
    const { db: old, update } = await installed();
    const mark = await old.history.checkpoint();
    await expectCode(update([`${ADD}; DELETE FROM notes; no SQL`]), 'MIGRATION_FAILED');
    const db = await update([]);
    const file = await db.history.exportDelta({ since: mark.id });
    expect(await db.history.importDelta(file)).toEqual({ changed: 0, unchanged: 0, conflicts: 0 });
  });

  test('a column that a statement adds is recorded, and earlier steps still fit', async () => {
    const { db } = await installed();
    await db.execute(`DELETE FROM notes WHERE id = 'b'`);
    await db.execute(ADD);
    await db.execute(FILL);
    await db.history.undo();
    await db.history.undo();
    expect(await slugs(db)).toEqual(['', '']);
  });

  test('a table that is dropped and made again is recorded again', async () => {
    const { db } = await installed();
    await db.execute('DROP TABLE notes');
    await db.execute('CREATE TABLE notes (id TEXT PRIMARY KEY, title, list)');
    await db.execute(addNote('c'));
    await db.execute(addNote('d'));
    await db.history.undo();
    expect(await titles(db)).toEqual(['c']);
  });

  test('once a table is dropped, a delta since an earlier checkpoint misses nothing', async () => {
    const { db } = await installed();
    const mark = await db.history.checkpoint();
    await db.execute('DROP TABLE notes');
    await db.execute(`INSERT INTO lists VALUES ('m', 'Work')`);
    const other = await openDevice();
    await other.history.importDelta(await db.history.exportDelta({ since: mark.id }));
    expect(await column(other, 'SELECT id FROM lists')).toEqual(['m']);
    await expectCode(db.history.restore(mark.id), 'HISTORY_CONFLICT');
  });
});

describe('backups', () => {
  const forms = [
    ['an export', (db: Database) => db.export()],
    ['a dump', (db: Database) => dumpSql(db)],
  ] as const;

  test.each(forms)(
    '%s keeps stamps and conflicts, and importing it is no edit',
    async (_, save) => {
      steadyClock();
      const [db, other] = await twoDevices();
      await db.batch([addNote('a'), addNote('gone'), `INSERT INTO lists VALUES ('l', 'Home')`]);
      await other.execute(`INSERT INTO lists VALUES ('m', 'Home')`);
      await swap(db, other);
      await db.history.checkpoint('secret label');
      const backup = await save(db);
      expect(await backup.text()).not.toContain('secret label');
      expect(await db.history.checkpoints()).toHaveLength(1);
      await db.batch([`UPDATE notes SET title = 'newer'`, `DELETE FROM notes WHERE id = 'gone'`]);
      await db.execute(addNote('b'));
      await send(db, other);

      await db.import(backup);
      for (const each of [db, await openDevice({ seed: () => backup })]) {
        expect([await titles(each), await listed(each)]).toEqual([
          ['a', 'gone'],
          ['unique lists m'],
        ]);
        expect([await each.history.checkpoints(), await each.history.undo()]).toEqual([[], false]);
        await swap(each, other);
        expect([await titles(each), await titles(other)]).toEqual(Array(2).fill(['newer', 'b']));
      }
    },
  );

  test.each(forms)('%s can be opened as a file', async (form, save) => {
    const [source, path] = [await openDevice(), newPath()];
    await source.execute(addNote('a'));
    const backup = await save(source);
    if (form === 'a dump') shell(path, await backup.text());
    else writeFileSync(path, await bytesOf(backup));
    const db = await openFile(path, NOTES);
    expect(await db.history.checkpoints()).toEqual([]);
    await db.execute('DELETE FROM notes');
    await db.history.undo();
    expect(await titles(db)).toEqual(['a']);
  });

  test('a file without history is recorded once imported, and one that cannot be is refused', async () => {
    const [plain, db] = [await openDevice({ history: undefined }), await openDevice()];
    await plain.execute(addNote('a'));
    await db.import(await plain.export());
    await plain.execute('DROP TABLE notes');
    await expect(db.import(await plain.export())).rejects.toThrow(/cannot record notes/);
    await db.execute('DELETE FROM notes');
    await db.history.undo();
    expect(await titles(db)).toEqual(['a']);
  });

  test('what another program did to a backup is reconciled, and damaged stamps are refused', async () => {
    const [db, other] = await twoDevices();
    await db.batch([addNote('a'), addNote('b')]);
    await send(db, other);
    const dump = await (await dumpSql(db)).text();
    const edited = (sql: string) => new Blob([dump.replace(/COMMIT;\n$/, `${sql}; COMMIT;`)]);
    for (const sql of [
      `UPDATE sqlitelive_rows SET state = '[1]'`,
      `UPDATE sqlitelive_rows SET own = 'x'`,
      'ALTER TABLE sqlitelive_rows DROP base',
      'ALTER TABLE sqlitelive_lost ADD other',
    ])
      await expectCode(db.import(edited(sql)), 'INVALID_FILE', /history is damaged/);

    await db.import(
      edited(`DELETE FROM notes WHERE id = 'b'; UPDATE notes SET title = 'A'; ${addNote('c')}`),
    );
    await swap(db, other);
    expect([await titles(db), await titles(other)]).toEqual(Array(2).fill(['A', 'b', 'c']));
  });

  test('a reset starts history anew, and deletes nothing elsewhere', async () => {
    const [db, other] = await twoDevices();
    await db.execute(addNote('a'));
    await db.history.checkpoint();
    await send(db, other);
    await db.reset();
    expect([await db.history.checkpoints(), await db.history.undo()]).toEqual([[], false]);
    await swap(db, other);
    expect([await titles(db), await titles(other)]).toEqual([['a'], ['a']]);
  });
});
