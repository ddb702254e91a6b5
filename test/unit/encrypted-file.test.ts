import { copyFileSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import type { Database } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { filesBeside, newPath, openFile, openFileForTest } from '../support/file-target.js';
import { shell } from '../support/sqlite-shell.js';
import { ENCRYPTED } from '../support/targets.js';

const migrations = ['CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT)'];
const OTHER = { encryption: { key: new Uint8Array(32).fill(9) } };
const add = (db: Database, body: string) =>
  db.execute('INSERT INTO notes (body) VALUES (?)', [body]);
const bodies = async (db: Database) =>
  (await db.query<{ body: string }>('SELECT body FROM notes ORDER BY id')).map(({ body }) => body);
const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'no error',
    (error) => error.code,
  );

async function closedFile(options: object, ...notes: string[]) {
  const path = newPath();
  const db = await openFile(path, { migrations, ...options });
  for (const note of notes) await add(db, note);
  await db.close();
  return path;
}

/** What a killed process would leave: three commits that are only in the WAL. */
async function crashedFile() {
  const [path, left] = [await closedFile(ENCRYPTED), newPath()];
  const db = await openFile(path, ENCRYPTED);
  const ends: number[] = [];
  for (const note of ['a', 'b', 'c']) {
    await add(db, note);
    ends.push(readFileSync(`${path}-wal`).length);
  }
  for (const suffix of ['', '-wal']) copyFileSync(path + suffix, left + suffix);
  return { path: left, ends };
}

function edit(path: string, change: (bytes: Buffer) => unknown) {
  const bytes = readFileSync(path);
  change(bytes);
  writeFileSync(path, bytes);
}

const flip = (path: string, at: number) => edit(path, (bytes) => (bytes[at]! ^= 1));
const SEALED_PAGE = 8_192 + 40;
const placeOfPage = (number: number) => 8_192 + (number - 1) * SEALED_PAGE;

describe('the secret', () => {
  test.each([
    ['a missing one', {}],
    ['another key', OTHER],
    ['a passphrase', { encryption: { passphrase: 'x' } }],
  ])('%s gives WRONG_KEY to every call, and changes no byte', async (_, options) => {
    const { path } = await crashedFile();
    const before = filesBeside(path);
    const db = openFileForTest(path, { migrations, ...options });
    const calls = [
      () => db.ready,
      () => db.export(),
      () => db.import(new Blob(['CREATE TABLE t (a);'])),
      () => db.changeEncryption(null),
      () => db.retry(),
    ];
    for (const call of calls) expect(await codeOf(call())).toBe('WRONG_KEY');
    expect(filesBeside(path)).toEqual(before);
  });

  test('a passphrase is the same however its accents are spelled, and is stretched', async () => {
    const path = await closedFile({ encryption: { passphrase: 'caf\u00e9' } }, 'a');
    expect(readFileSync(path).readUInt32BE(104)).toBe(600_000);
    const db = await openFile(path, { encryption: { passphrase: 'cafe\u0301' } });
    expect(await bodies(db)).toEqual(['a']);
  });

  test('a key may be wiped once it has been passed', async () => {
    const [path, key] = [await closedFile(ENCRYPTED, 'a'), ENCRYPTED.encryption.key.slice()];
    const db = openFileForTest(path, { encryption: { key } });
    key.fill(0);
    expect(await bodies(db)).toEqual(['a']);
  });

  test.each([
    {},
    'hunter2',
    true,
    { passphrase: '' },
    { passphrase: undefined },
    { passphrase: 1234 },
    { key: 'hunter2hunter2hunter2hunter2hunt' },
    { key: new Uint8Array(16) },
    { key: new Uint8Array(32), passphrase: 'hunter2' },
  ])('%j is refused, and is not quoted', (encryption) => {
    const open = () => openFileForTest(newPath(), { encryption } as never);
    expect(open).toThrow(
      expect.objectContaining({
        code: 'INVALID_ARGUMENT',
        message: expect.not.stringContaining('hunter2'),
      }),
    );
  });

  test('a plain database refuses one, and names changeEncryption', async () => {
    const path = await closedFile({}, 'a');
    const before = filesBeside(path);
    const db = openFileForTest(path, { migrations, ...ENCRYPTED });
    await expect(db.ready).rejects.toMatchObject({
      code: 'STORAGE_MISMATCH',
      message: expect.stringContaining('changeEncryption'),
    });
    expect(await codeOf(db.import(new Blob(['CREATE TABLE t (a);'])))).toBe('STORAGE_MISMATCH');
    expect(filesBeside(path)).toEqual(before);
  });

  test('a plain file that poses as a new one does not get its rows sealed', async () => {
    const path = newPath();
    shell(path, `${migrations[0]}; INSERT INTO notes (body) VALUES ('made up')`);
    // SQLite's count of changes to the schema.
    edit(path, (bytes) => bytes.writeUInt32BE(0, 40));
    expect(await codeOf(bodies(openFileForTest(path, ENCRYPTED)))).toBe('STORAGE_MISMATCH');
  });

  test('readOnly reads a WAL, and changes no byte', async () => {
    const { path } = await crashedFile();
    const before = filesBeside(path);
    const db = await openFile(path, { readOnly: true, ...ENCRYPTED });
    expect(await bodies(db)).toEqual(['a', 'b', 'c']);
    expect(await codeOf(db.changeEncryption(null))).toBe('READ_ONLY');
    await db.close();
    expect(filesBeside(path)).toEqual(before);
  });
});

describe('changeEncryption', () => {
  test('goes from plain to a key, to another and back, with calls and live queries going on', async () => {
    const path = newPath();
    const db = await openFile(path, { migrations });
    let live: unknown;
    db.watch('SELECT count(*) AS n FROM notes', (rows) => (live = rows));
    for (const next of [ENCRYPTED.encryption, OTHER.encryption, null]) {
      const inTransaction = () => db.transaction((tx) => add(tx as Database, 'in a transaction'));
      await Promise.all([
        add(db, 'before'),
        db.changeEncryption(next),
        add(db, 'after'),
        inTransaction(),
      ]);
      const stored = filesBeside(path).map(([, bytes]) => atob(bytes!));
      expect(stored.join().includes('before')).toBe(next === null);
    }
    expect(live).toEqual([{ n: 9 }]);
    await db.close();
    expect(shell(path, 'PRAGMA integrity_check; SELECT count(*) FROM notes')).toMatch(/^ok\s+9/);
  });

  test('a new secret rewrites only the header, in which the old one opens neither copy', async () => {
    const path = await closedFile(ENCRYPTED, 'a');
    const pages = readFileSync(path).subarray(8_192);
    const db = await openFile(path, ENCRYPTED);
    await Promise.all([db.changeEncryption(OTHER.encryption), db.close()]);
    expect(readFileSync(path).subarray(8_192).equals(pages)).toBe(true);
    expect(await codeOf(openFile(path, ENCRYPTED))).toBe('WRONG_KEY');
    flip(path, 150);
    expect(await codeOf(openFile(path, ENCRYPTED))).toBe('WRONG_KEY');
    expect(await bodies(await openFile(path, OTHER))).toEqual(['a']);
  });

  test('one that fails leaves the database as it was, and the client open', async () => {
    const path = await closedFile(ENCRYPTED, 'x'.repeat(30_000));
    flip(path, readFileSync(path).length - 100);
    const db = await openFile(path, ENCRYPTED);
    expect(await codeOf(db.changeEncryption(null))).toBe('SQLITE_CORRUPT');
    expect(await db.query('SELECT id FROM notes')).toEqual([{ id: 1 }]);
    await db.close();
    await openFile(path, ENCRYPTED);
  });

  test.each([512, 4_096, 65_536])('a file with pages of %d bytes keeps them', async (size) => {
    const path = newPath();
    shell(path, `PRAGMA page_size = ${size}; ${migrations[0]}; INSERT INTO notes VALUES (1, 'a')`);
    const db = await openFile(path);
    await db.changeEncryption(ENCRYPTED.encryption);
    await add(db, 'b'.repeat(200_000));
    await db.close();
    const again = await openFile(path, ENCRYPTED);
    expect(await bodies(again)).toEqual(['a', 'b'.repeat(200_000)]);
    expect(await again.query('PRAGMA page_size')).toEqual([{ page_size: size }]);
  });
});

describe('stored bytes that have changed', () => {
  const long = 'x'.repeat(30_000);
  const page = (bytes: Buffer, number: number) =>
    bytes.subarray(placeOfPage(number), placeOfPage(number + 1));
  const lastOf = (bytes: Buffer) => (bytes.length - 8_192) / SEALED_PAGE;

  test.each<[string, (bytes: Buffer) => unknown]>([
    ['the first page', (bytes) => (page(bytes, 1)[3_000]! ^= 1)],
    ['a nonce', (bytes) => (page(bytes, lastOf(bytes))[0]! ^= 1)],
    ['the end of a long value', (bytes) => (page(bytes, lastOf(bytes))[100]! ^= 1)],
    ['a tag', (bytes) => (bytes[bytes.length - 1]! ^= 1)],
    ['a page that was wiped', (bytes) => page(bytes, lastOf(bytes)).fill(0)],
    [
      'a page in the place of another',
      (bytes) => page(bytes, lastOf(bytes)).set(page(bytes, lastOf(bytes) - 1)),
    ],
    ['both copies of the header', (bytes) => [150, 4_246].forEach((at) => (bytes[at]! ^= 1))],
  ])('%s is damage, which an import mends', async (_, change) => {
    const path = await closedFile(ENCRYPTED, long);
    edit(path, change);
    const db = openFileForTest(path, ENCRYPTED);
    expect(await codeOf(bodies(db))).toBe('SQLITE_CORRUPT');
    await db.import(new Blob([`${migrations[0]}; INSERT INTO notes VALUES (1, 'a backup');`]));
    await db.close();
    expect(readFileSync(path).includes('a backup')).toBe(false);
    expect(await bodies(await openFile(path, ENCRYPTED))).toEqual(['a backup']);
  });

  test('a header that was wiped beside a WAL is damage, which an import mends', async () => {
    const { path } = await crashedFile();
    edit(path, (bytes) => bytes.fill(0, 0, 8_192));
    const before = filesBeside(path);
    const db = openFileForTest(path, ENCRYPTED);
    expect(await codeOf(bodies(db))).toBe('SQLITE_CORRUPT');
    expect(filesBeside(path)).toEqual(before);
    await db.import(new Blob([`${migrations[0]}; INSERT INTO notes VALUES (1, 'a backup');`]));
    await db.close();
    expect(await bodies(await openFile(path, ENCRYPTED))).toEqual(['a backup']);
  });

  test('a file that was cut short beside its WAL is damage', async () => {
    const [path, left] = [await closedFile(ENCRYPTED, long), newPath()];
    await (await openFile(path, ENCRYPTED)).execute('CREATE TABLE other (a)');
    for (const suffix of ['', '-wal']) copyFileSync(path + suffix, left + suffix);
    truncateSync(left, readFileSync(left).length - SEALED_PAGE);
    expect(await codeOf(bodies(await openFile(left, ENCRYPTED)))).toBe('SQLITE_CORRUPT');
  });

  test.each([5_000, 12_000])(
    'a file that was cut to %d bytes is damage, not a new database',
    async (size) => {
      const path = await closedFile(ENCRYPTED, 'a');
      truncateSync(path, size);
      expect(await codeOf(openFile(path, { migrations, ...ENCRYPTED }))).toBe('SQLITE_CORRUPT');
      expect(readFileSync(path)).toHaveLength(size);
    },
  );

  test.each([512, 8_192, 65_536])(
    'the WAL mends the pages of %d bytes that a checkpoint tore',
    async (size) => {
      const [path, left] = [newPath(), newPath()];
      shell(path, `PRAGMA page_size = ${size}; ${migrations[0]}`);
      const db = await openFile(path);
      await db.changeEncryption(ENCRYPTED.encryption);
      await add(db, long.repeat(3));
      for (const suffix of ['', '-wal']) copyFileSync(path + suffix, left + suffix);
      for (const index of [0, 1]) flip(left, 8_192 + index * (size + 40) + 300);
      expect(await bodies(await openFile(left, ENCRYPTED))).toEqual([long.repeat(3)]);
    },
  );

  test("a torn page spoils no other, though an import's migration asks for smaller ones", async () => {
    const [path, left] = [newPath(), newPath()];
    const options = {
      ...ENCRYPTED,
      migrations: [...migrations, 'PRAGMA page_size = 1024; VACUUM'],
    };
    const db = await openFile(path, options);
    const dump = `${migrations[0]}; INSERT INTO notes VALUES (1, 'a'); PRAGMA user_version = 1;`;
    await db.import(new Blob([dump]));
    await db.execute('PRAGMA application_id = 1');
    for (const suffix of ['', '-wal']) copyFileSync(path + suffix, left + suffix);
    flip(left, placeOfPage(1) + 300);
    expect(await bodies(await openFile(left, options))).toEqual(['a']);
  });

  test('an export gives the pages that are whole, and cannot pass for a sound file', async () => {
    const path = await closedFile(ENCRYPTED, 'kept', long);
    flip(path, readFileSync(path).length - 100);
    const file = await (await openFile(path, ENCRYPTED)).export();
    expect(await file.text()).toContain('kept');
    expect(await codeOf((await openFile(newPath())).import(file))).toBe('INVALID_FILE');
  });

  test('in the WAL they end recovery, and the commits before them stay', async () => {
    const crashed = await crashedFile();
    const wal = readFileSync(`${crashed.path}-wal`);
    const [afterA, afterB] = crashed.ends as [number, number];
    const cases: [Buffer | number, string[]][] = [
      [40, []],
      [afterA + 30, ['a']],
      [afterA + 5_000, ['a']],
      [afterB + 5_000, ['a', 'b']],
      [wal.subarray(0, afterB + 5_000), ['a', 'b']],
      [wal, ['a', 'b', 'c']],
    ];
    for (const [change, kept] of cases) {
      const path = newPath();
      copyFileSync(crashed.path, path);
      writeFileSync(`${path}-wal`, typeof change === 'number' ? wal : change);
      if (typeof change === 'number') flip(`${path}-wal`, change);
      const db = await openFile(path, ENCRYPTED);
      await add(db, 'next');
      expect(await bodies(db)).toEqual([...kept, 'next']);
    }
  });

  test('a frame that changes while the database is open is damage', async () => {
    const path = await closedFile(ENCRYPTED);
    const db = await openFile(path, ENCRYPTED);
    await add(db, long);
    await db.execute('PRAGMA shrink_memory');
    edit(`${path}-wal`, (bytes) => bytes.fill(0, bytes.length - 20_000));
    expect(await codeOf(bodies(db))).toBe('SQLITE_CORRUPT');
  });
});

test('a page that is written again gets a new nonce', async () => {
  const path = await closedFile(ENCRYPTED, 'a');
  const nonces = new Set<string>();
  for (const body of ['b', 'a', 'b']) {
    const db = await openFile(path, ENCRYPTED);
    await db.execute('UPDATE notes SET body = ?', [body]);
    await db.close();
    nonces.add(readFileSync(path).toString('hex', placeOfPage(2), placeOfPage(2) + 24));
  }
  expect(nonces.size).toBe(3);
});

test("SQLite's shell refuses it, and leaves its WAL alone", async () => {
  const { path } = await crashedFile();
  expect(() => shell(path, 'SELECT * FROM notes')).toThrow();
  expect(await bodies(await openFile(path, ENCRYPTED))).toEqual(['a', 'b', 'c']);
});
