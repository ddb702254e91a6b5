import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Database } from 'react-live-sqlite/core';
import { openDatabaseFile } from 'react-live-sqlite/node';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  filesBeside,
  namesBeside,
  newPath,
  openFile,
  openFileForTest,
} from '../support/file-target.js';
import { hasOutsideFiles, readOutsideFile } from '../support/outside-files.js';
import { runShell, shell, startShell } from '../support/sqlite-shell.js';

const TABLE = 'CREATE TABLE t (v TEXT)';
const FILL = "INSERT INTO t SELECT printf('%.500c', 'a') FROM generate_series(1, 400)";
const INSERT = "INSERT INTO t VALUES ('new')";
const CHECK = 'PRAGMA integrity_check; SELECT count(*) FROM t';
const MODES = ['wal', 'delete'];

const count = async (db: Database, where = 'true') =>
  (await db.queryOne<{ n: number }>(`SELECT count(*) AS n FROM t WHERE ${where}`))!.n;
const failsWith = (promise: Promise<unknown>, code: string) =>
  expect(promise).rejects.toMatchObject({ name: 'DatabaseError', code });

function madeByShell(mode: string, pageSize = 4096) {
  const path = newPath();
  shell(path, `PRAGMA page_size = ${pageSize}; PRAGMA journal_mode = ${mode}; ${TABLE}; ${FILL}`);
  return path;
}

function silenceFailedOpens() {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
}

describe('a file', () => {
  test('is made, migrated, and left as one file that the shell reads', async () => {
    const path = newPath();
    const db = await openFile(path, { migrations: [TABLE] });
    expect(db.getStatus()).toMatchObject({ state: 'ready', storage: undefined, role: 'leader' });
    await db.execute(INSERT);
    await db.close();
    expect(namesBeside(path)).toEqual(['test.db']);
    expect(shell(path, CHECK)).toBe('ok\n1');
    expect(await count(await openFile(path, { migrations: [TABLE] }))).toBe(1);
  });

  test.each([
    ['wal', 512],
    ['wal', 65_536],
    ['delete', 1024],
    ['persist', 65_536],
    ['truncate', 4096],
  ])('in %s mode with pages of %i keeps both, and gets no table of ours', async (mode, size) => {
    const path = madeByShell(mode, size);
    shell(path, 'PRAGMA user_version = 1');
    const describeFile = 'PRAGMA journal_mode; PRAGMA page_size; SELECT name FROM sqlite_master';
    const before = shell(path, describeFile);
    const db = await openFile(path, { migrations: [TABLE] });
    await db.execute(INSERT);
    await db.execute('VACUUM');
    await db.close();
    expect(namesBeside(path)).toEqual(['test.db']);
    expect(shell(path, `${describeFile}; ${CHECK}`)).toBe(`${before}\nok\n401`);
  });

  test.skipIf(!hasOutsideFiles)('of Chinook passes the shell’s checks once changed', async () => {
    const path = newPath();
    fs.writeFileSync(path, readOutsideFile('data/chinook.sqlite'));
    const db = await openFile(path, { migrations: ['ALTER TABLE Track ADD Plays DEFAULT 0'] });
    await db.transaction(async (tx) => {
      await tx.execute('UPDATE Track SET Plays = 2, Name = Name || Name');
      await tx.execute('DELETE FROM InvoiceLine WHERE InvoiceId % 2');
    });
    await db.close();
    const checks = 'PRAGMA integrity_check; PRAGMA foreign_key_check; SELECT sum(Plays) FROM Track';
    expect(shell(path, checks)).toBe('ok\n7006');
  });

  test('has functions, aggregates and collations of one’s own', async () => {
    const db = await openFile(newPath(), {
      functions: { twice: (n: number) => 2 * n },
      aggregates: { product: { start: () => 1, step: (all: number, n: number) => all * n } },
      collations: { backwards: (a, b) => b.localeCompare(a) },
    });
    const sql =
      "SELECT product(twice(value)) AS n, 'a' > 'b' COLLATE backwards AS b FROM json_each('[2,3]')";
    expect(await db.query(sql)).toEqual([{ n: 24, b: 1 }]);
  });

  test('is the same by a link, a relative path and a URL, with its WAL beside it', async () => {
    const [path, link] = [newPath(), newPath()];
    fs.symlinkSync(path, link);
    await openFile(link, { migrations: [TABLE] });
    expect([namesBeside(path), namesBeside(link)]).toEqual([
      ['test.db', 'test.db-wal'],
      ['test.db'],
    ]);
    for (const other of [path, relative('.', path), pathToFileURL(path)])
      await failsWith(openFileForTest(other).ready, 'SQLITE_BUSY');
  });

  test('takes a seed once, and can be reset even if it is too new', async () => {
    const path = newPath();
    const seed = () => new Blob([`${TABLE}; ${INSERT};`]);
    const db = await openFile(path, { seed, migrations: [INSERT, INSERT] });
    expect(await count(db)).toBe(3);
    await db.close();
    silenceFailedOpens();
    const older = openFileForTest(path, { seed, migrations: [INSERT] });
    await failsWith(older.ready, 'DATABASE_TOO_NEW');
    await expect(older.ready).rejects.not.toThrow('deleteDatabase');
    await older.reset();
    expect(await count(older)).toBe(2);
  });
});

describe('what a killed shell left', () => {
  const leavings = {
    async wal() {
      const path = newPath();
      const other = startShell(path);
      await other.run(`PRAGMA journal_mode = WAL; ${TABLE}; ${FILL}`);
      await other.kill();
      expect(namesBeside(path)).toEqual(['test.db', 'test.db-shm', 'test.db-wal']);
      return path;
    },
    async journal() {
      const path = madeByShell('delete');
      const other = startShell(path);
      await other.run("PRAGMA cache_size = 2; BEGIN; UPDATE t SET v = 'torn' || v");
      await other.kill();
      expect(fs.readFileSync(path, 'latin1')).toContain('torn');
      return path;
    },
  };

  test.each(Object.entries(leavings))('with a %s opens whole', async (_, leave) => {
    const path = await leave();
    const db = await openFile(path);
    expect(await count(db, "v LIKE 'a%'")).toBe(400);
    await db.close();
    expect(namesBeside(path)).toEqual(['test.db']);
    expect(shell(path, CHECK)).toBe('ok\n400');
  });

  test.each(Object.entries(leavings))(
    'with a %s is read with no byte changed',
    async (_, leave) => {
      const path = await leave();
      const before = filesBeside(path);
      const db = await openFile(path, { readOnly: true });
      expect(await count(db, "v LIKE 'a%'")).toBe(400);
      await failsWith(db.execute(INSERT), 'READ_ONLY');
      const exported = new Uint8Array(await (await db.export()).arrayBuffer());
      expect(runShell(CHECK, exported).output).toBe('ok\n400\n');
      await db.close();
      expect(filesBeside(path)).toEqual(before);
    },
  );

  test('with a journal is not read half written by a shell, while a reader has it open', async () => {
    const path = await leavings.journal();
    const torn = "SELECT count(*) FROM t WHERE v LIKE 'torn%'";
    const db = await openFile(path, { readOnly: true });
    expect(() => shell(path, torn)).toThrow('database is locked');
    await db.close();
    expect(shell(path, torn)).toBe('0');
  });
});

describe.each(MODES)('the lock, in %s mode', (mode) => {
  test('keeps out the shell and a second open, until close', async () => {
    const path = madeByShell(mode);
    const db = await openFile(path);
    await db.execute(INSERT);
    const second = openFileForTest(path);
    await failsWith(second.ready, 'SQLITE_BUSY');
    await failsWith(openFileForTest(path, { readOnly: true }).ready, 'SQLITE_BUSY');
    expect(() => shell(path, CHECK)).toThrow('database is locked');
    await db.close();
    await second.retry();
    expect(await count(second)).toBe(401);
  });

  test('is refused while a shell uses the file', async () => {
    const path = madeByShell(mode);
    await startShell(path).run(mode === 'wal' ? INSERT : `BEGIN; ${INSERT}`);
    const before = filesBeside(path);
    for (const readOnly of [false, true])
      await failsWith(openFileForTest(path, { readOnly }).ready, 'SQLITE_BUSY');
    expect(filesBeside(path)).toEqual(before);
  });

  test('is shared by readers, who make no file and keep out writers', async () => {
    const path = madeByShell(mode);
    const readers = [
      await openFile(path, { readOnly: true }),
      await openFile(path, { readOnly: true }),
    ];
    expect(await Promise.all(readers.map((db) => count(db)))).toEqual([400, 400]);
    expect(namesBeside(path)).toEqual(['test.db']);
    expect(() => shell(path, INSERT)).toThrow('database is locked');
    await failsWith(openFileForTest(path).ready, 'SQLITE_BUSY');
  });

  test('goes when an open fails', async () => {
    const path = madeByShell(mode);
    silenceFailedOpens();
    await failsWith(openFileForTest(path, { migrations: ['nonsense'] }).ready, 'MIGRATION_FAILED');
    expect(namesBeside(path)).toEqual(['test.db']);
    expect(shell(path, CHECK)).toBe('ok\n400');
  });

  test('outlasts an import, as do the mode and the file’s links', async () => {
    const [path, link] = [madeByShell(mode), newPath()];
    fs.linkSync(path, link);
    const db = await openFile(path);
    await db.import(runShell(`PRAGMA page_size = 512; ${TABLE}; ${INSERT}`).file);
    expect(() => shell(path, CHECK)).toThrow('database is locked');
    await db.execute(INSERT);
    await db.close();
    expect(namesBeside(path)).toEqual(['test.db']);
    expect(shell(link, `PRAGMA journal_mode; ${CHECK}`)).toBe(`${mode}\nok\n2`);
  });

  test('acknowledges no write to a file that has been deleted', async () => {
    const path = madeByShell(mode);
    const db = await openFile(path);
    fs.rmSync(path);
    await failsWith(db.execute(INSERT), 'SQLITE_READONLY_DBMOVED');
    expect(await count(db)).toBe(400);
  });
});

describe.each(MODES)('a file that was deleted while open, in %s mode', (mode) => {
  test('refuses an import, and can still be exported', async () => {
    const migrations = [`CREATE TABLE IF NOT EXISTS t (v TEXT); ${INSERT}`];
    const path = madeByShell(mode);
    const db = await openFile(path, { migrations });
    fs.rmSync(path);
    await failsWith(db.import(new Blob([`${TABLE};`])), 'SQLITE_READONLY_DBMOVED');
    const exported = new Uint8Array(await (await db.export()).arrayBuffer());
    expect(runShell(CHECK, exported).output).toBe('ok\n401\n');
    const rescued = await openFile(newPath(), { migrations });
    await rescued.import(exported);
    expect([await count(db), await count(rescued)]).toEqual([401, 401]);
  });

  test('closes without harm to a new database of its name', async () => {
    const path = madeByShell(mode);
    const old = await openFile(path);
    fs.rmSync(path);
    const db = await openFile(path, { migrations: [TABLE, INSERT] });
    await old.close();
    await db.close();
    expect(shell(path, CHECK)).toBe('ok\n1');
  });
});

test('the WAL has the owner and the permissions of its database', async () => {
  const path = madeByShell('wal');
  fs.chmodSync(path, 0o666);
  if (process.getuid?.() === 0) fs.chownSync(path, 65_534, 65_534);
  await openFile(path);
  const { mode, uid, gid } = fs.statSync(path);
  expect(fs.statSync(`${path}-wal`)).toMatchObject({ mode, uid, gid });
});

test('a shell that sat idle through an import sees the new database', async () => {
  const path = madeByShell('delete');
  const other = startShell(path);
  await other.run('SELECT count(*) FROM t');
  const db = await openFile(path);
  await db.import(runShell("CREATE TABLE u (w); INSERT INTO u VALUES ('new')").file);
  await db.close();
  expect(await other.run('SELECT * FROM u')).toBe('new');
});

describe('what cannot be opened', () => {
  test('is SQLITE_CANTOPEN for a missing folder, a folder, and a missing file to read', async () => {
    const path = newPath();
    await failsWith(openFileForTest(join(path, 'a.db')).ready, 'SQLITE_CANTOPEN');
    for (const readOnly of [false, true])
      await failsWith(openFileForTest(dirname(path), { readOnly }).ready, 'SQLITE_CANTOPEN');
    await failsWith(openFileForTest(path, { readOnly: true }).ready, 'SQLITE_CANTOPEN');
    expect(namesBeside(path)).toEqual([]);
  });

  test.each(['x', 'Not a database. '.repeat(99)])('is left alone until an import', async (text) => {
    const path = newPath();
    fs.writeFileSync(path, text);
    const before = filesBeside(path);
    const db = openFileForTest(path, { migrations: [TABLE] });
    await failsWith(db.ready, 'SQLITE_NOTADB');
    expect(await (await db.export()).text()).toBe(text);
    expect(filesBeside(path)).toEqual(before);
    await db.import(new Blob(['BEGIN; COMMIT;']));
    expect(await count(db)).toBe(0);
  });

  test('is INVALID_FILE in UTF-16', async () => {
    const path = newPath();
    shell(path, `PRAGMA encoding = 'UTF-16le'; ${TABLE}`);
    await failsWith(openFileForTest(path).ready, 'INVALID_FILE');
  });

  test.each<unknown[]>([
    [''],
    [':memory:'],
    [{ path: 'a.db' }],
    [new URL('data:,a')],
    ['a.db', null],
    ['a.db', { functions: { f: 1 } }],
    ['a.db', { functions: null }],
    ['a.db', { durability: 'none' }],
  ])('is refused at once, given %j and %j', (...args) => {
    expect(() => openDatabaseFile(...(args as [string]))).toThrow(
      expect.objectContaining({ code: 'INVALID_ARGUMENT' }),
    );
  });
});
