import { createHash } from 'node:crypto';
import { dumpSql, type ImportOptions, type ImportSource } from 'react-live-sqlite/core';
import { describe, expect, test, vi } from 'vitest';
import { bytesOf, contentsOf, gzip } from '../support/files.js';
import { hasOutsideFiles, readOutsideFile } from '../support/outside-files.js';
import { column, expectCode, numbers } from '../support/results.js';
import { runShell, shellDigest } from '../support/sqlite-shell.js';
import { openMemory } from '../support/targets.js';

const script = `CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, v TEXT, twice AS (id * 2));
CREATE INDEX by_v ON t (v);
CREATE VIRTUAL TABLE words USING fts5(v);
CREATE VIRTUAL TABLE boxes USING rtree(id, low, high);
CREATE TRIGGER indexing AFTER INSERT ON t BEGIN
  INSERT INTO words VALUES (new.v);
END;
CREATE VIEW found AS SELECT v FROM words('café');
INSERT INTO t (v) VALUES ('café; it''s
two lines');
INSERT INTO boxes VALUES (1, 2, 3);
${numbers(300)} INSERT INTO t (v) SELECT 'row ' || i FROM n;
`;
const { file } = runShell(script);
const dump = runShell('.dump', file).output;
const madeBy = (sql: string) => runShell(sql).file;
const text = (...parts: (string | Uint8Array)[]) => new Blob(parts as BlobPart[]);
const patched = (at: number, ...bytes: number[]) => file.map((old, i) => bytes[i - at] ?? old);

describe('these all give the same database', () => {
  const forms: Record<string, () => ImportSource | Promise<ImportSource>> = {
    bytes: () => file,
    'an ArrayBuffer': () => file.slice().buffer,
    'a view into more bytes': () => Buffer.concat([Buffer.from('xy'), file]).subarray(2),
    'a File': () => new File([file], 'misnamed.sql'),
    'a Response': () => new Response(file),
    'a stream of single bytes': () => {
      const bytes = Buffer.from(script).values();
      return new ReadableStream({
        pull(stream) {
          const { done, value } = bytes.next();
          return done ? stream.close() : stream.enqueue(Uint8Array.of(value));
        },
      });
    },
    'a gzip': () => gzip(file),
    'WAL mode': () => madeBy(`PRAGMA journal_mode = WAL; ${script}`),
    'pages of 512 bytes': () => madeBy(`PRAGMA page_size = 512; ${script}`),
    'pages of 64 kB': () => madeBy(`PRAGMA page_size = 65536; ${script}`),
    'auto-vacuum': () => madeBy(`PRAGMA auto_vacuum = FULL; ${script}`),
    "the shell's dump": () => text(dump),
    'its gzip': () => gzip(dump),
    'a byte-order mark': () => text('\ufeff', dump),
    'UTF-16': () => Buffer.from(`\ufeff${dump}`, 'utf16le'),
    'UTF-16, big end first, with no mark': () => Buffer.from(dump, 'utf16le').swap16(),
    CRLF: () => text(dump.replaceAll('\n', '\r\n')),
    CR: () => text(dump.replaceAll('\n', '\r')),
    'comments, blank lines and no last semicolon': () =>
      text('\n-- A title\n\n/* ; */', dump.trimEnd().slice(0, -1)),
    'a line for the shell': () => text('.dbconfig defensive off\n', dump),
    'statistics that this build lacks': () =>
      text(
        dump.replace(
          'COMMIT;',
          `INSERT INTO sqlite_stat4 VALUES('t','by_v','1','0','0',X'00');COMMIT;`,
        ),
      ),
    'a script with no transaction': () => text(script),
  };

  test.each(Object.keys(forms))('%s', async (form) => {
    const db = await openMemory();
    await db.import(await forms[form]!());
    await db.execute(`INSERT INTO t (v) VALUES ('café two')`);
    expect(await column(db, 'SELECT v FROM found')).toEqual(["café; it's\ntwo lines", 'café two']);
    expect(
      await db.queryOne('SELECT max(twice) AS twice, count(*) AS n, high FROM t, boxes'),
    ).toEqual({ twice: 604, n: 302, high: 3 });
  });
});

describe('a file is refused with its cause, and changes nothing', () => {
  const noise = Buffer.concat(
    Array.from({ length: 256 }, (_, i) => createHash('sha256').update(String(i)).digest()),
  );
  type Case = [make: () => unknown, cause: RegExp, code?: string, options?: ImportOptions];
  const cases: Record<string, Case> = {
    empty: [() => text(), /empty/],
    'only comments': [() => text('-- nothing\n'), /empty/],
    'cut in its header': [() => file.slice(0, 50), /truncated/],
    'cut at a page': [() => file.slice(0, -4096), /truncated/],
    'a cut gzip': [async () => (await gzip(file)).slice(0, -4), /gzip that is truncated/],
    'a dump cut between statements': [
      () => text(dump.replace('COMMIT;', '')),
      /truncated/,
      'INCOMPLETE_SCRIPT',
    ],
    'a dump cut in a string': [
      () => text(dump.slice(0, dump.indexOf('row 9'))),
      /truncated/,
      'INCOMPLETE_SCRIPT',
    ],
    'a dump of a damaged file': [() => text(dump.replace('COMMIT;', 'ROLLBACK;')), /ROLLBACK/],
    'a damaged page': [() => patched(4096, 9, 9, 9), /damaged/],
    'a damaged schema': [() => patched(100, 9, 9, 9), /damaged/],
    'an index that disagrees with its table': [
      () => patched(Buffer.from(file).indexOf('row 123'), 0x78),
      /damaged/,
    ],
    encrypted: [() => noise, /encrypted/],
    'a later file format': [() => patched(18, 3, 3), /newer/],
    'UTF-16 pages': [() => madeBy(`PRAGMA encoding = 'UTF-16'; CREATE TABLE t (v);`), /UTF-16/],
    FTS4: [() => madeBy('CREATE VIRTUAL TABLE f USING fts4(v);'), /table f.*fts4/],
    'a dump with FTS4': [
      () => text(runShell('CREATE VIRTUAL TABLE f USING fts4(v);\n.dump').output),
      /fts4/,
    ],
    'text in double quotes': [
      () => madeBy('CREATE VIEW greeting AS SELECT "hello";'),
      /view greeting/,
    ],
    'a trigger with an unknown function': [
      () =>
        madeBy('CREATE TABLE t (v); CREATE TRIGGER x AFTER UPDATE ON t BEGIN SELECT sha3(1); END;'),
      /sha3/,
    ],
    'a check with an unknown function': [
      () => madeBy(`CREATE TABLE t (v CHECK (sha3(v)));`),
      /sha3/,
    ],
    'an unknown collation': [() => madeBy('CREATE TABLE t (v COLLATE uint);'), /uint/],
    'a file that was copied without its WAL': [() => madeBy('PRAGMA journal_mode = WAL;'), /-wal/],
    'a page of HTML': [() => new Response('<!doctype html><title>Home</title>'), /HTML/],
    'a failed download': [() => new Response('Gone', { status: 404 }), /404/],
    'a download that breaks off': [
      () =>
        new ReadableStream({
          start: (s) => s.enqueue(Buffer.from(script)),
          pull: (s) => s.error(new Error('reset')),
        }),
      /interrupted/,
    ],
    'a zip archive': [() => text('PK\x03\x04', noise), /zip/],
    CSV: [() => text('id,name\n1,a\n'), /importCsv/],
    "another system's SQL": [() => text('CREATE TABLE a (x);\n\nLOCK TABLES a WRITE;'), /line 3/],
    'a no-break space': [() => text(dump.replace('CREATE INDEX', 'CREATE\u00a0INDEX')), /no-break/],
    'colour codes': [() => text(dump.replace('CREATE INDEX', '\x1b[1mCREATE INDEX')), /colour/],
    'a dump that attaches': [() => text(`CREATE TABLE a (x);\nATTACH 'b.db' AS b;`), /line 2/],
    'an unnamed code page': [() => Buffer.from(script, 'latin1'), /line 8.*encoding/],
    'too large': [() => file, /limit/, 'FILE_TOO_LARGE', { maxBytes: file.length - 1 }],
    'a gzip that unpacks to too much': [
      () => gzip(dump + ' '.repeat(2e7)),
      /1 MiB/,
      'FILE_TOO_LARGE',
      { maxBytes: 2 ** 20 },
    ],
    'a short dump that makes too much': [
      () => text('CREATE TABLE a AS SELECT zeroblob(2e7);'),
      /1 MiB/,
      'FILE_TOO_LARGE',
      { maxBytes: 2 ** 20 },
    ],
    'a header that claims too much': [() => patched(28, 1, 0, 0, 0), /512 MiB/, 'FILE_TOO_LARGE'],
    'a URL in place of a file': [() => '/backup.db', /fetch/, 'INVALID_ARGUMENT'],
  };

  test.each(Object.keys(cases))('%s', async (name) => {
    const [make, cause, code = 'INVALID_FILE', options] = cases[name]!;
    const db = await openMemory();
    await db.executeScript(`CREATE TABLE kept (v); INSERT INTO kept VALUES (1)`);
    const before = await contentsOf(db);
    await expectCode(db.import((await make()) as ImportSource, options), code, cause);
    expect(await contentsOf(db)).toEqual(before);
  });
});

test('a dump in a code page is read once that is named', async () => {
  const db = await openMemory();
  await db.import(Buffer.from(script, 'latin1'), { encoding: 'windows-1252' });
  expect(await column(db, 'SELECT count(*) FROM found')).toEqual([1]);
});

test('a dump of many chunks is split only between statements', async () => {
  const value = 'é;\n'.repeat(1_000_000);
  const db = await openMemory();
  await db.import(
    text('CREATE TABLE t (v);\n', ...Array(4).fill(`INSERT INTO t VALUES ('${value}');\n`)),
  );
  expect(await column(db, { sql: 'SELECT v = ? FROM t', params: [value] })).toEqual([1, 1, 1, 1]);
});

test('wherever a dump is cut, it is called truncated', async () => {
  const whole = runShell(`CREATE TABLE t (a, b); INSERT INTO t VALUES ('é', x'01'), (NULL, 1.5e100);
    CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END;\n.dump`).output;
  const db = await openMemory();
  for (let end = whole.indexOf('CREATE'); end < whole.lastIndexOf('T;'); end++) {
    await expectCode(db.import(text(whole.slice(0, end))), 'INCOMPLETE_SCRIPT');
  }
});

test.each([
  'CREATE TABLE t (v CHECK (v > 0)); PRAGMA ignore_check_constraints = 1; INSERT INTO t VALUES (-1);',
  `CREATE TABLE t (v CHECK (v IN ("a", "b"))); CREATE INDEX i ON t (v) WHERE v = "a"; INSERT INTO t VALUES ('a');`,
  'CREATE TABLE gone (id INTEGER PRIMARY KEY AUTOINCREMENT); DROP TABLE gone; CREATE TABLE Sequence_Maker (v);',
  'CREATE TABLE sqlitelive_notes (v); INSERT INTO sqlitelive_notes VALUES (1);',
])('a file and its dumps all come back the same: %s', async (sql) => {
  const source = madeBy(sql);
  const ours = await bytesOf(await dumpSql(await openMemory({ seed: () => source })));
  for (const form of [ours, runShell(ours).file, text(runShell('.dump', source).output)]) {
    const db = await openMemory({ seed: () => form });
    expect(shellDigest(await bytesOf(await db.export()))).toBe(shellDigest(source));
  }
});

test('a dead view does not keep its own database from being restored', async () => {
  const [db, other] = [await openMemory(), await openMemory()];
  await db.executeScript('CREATE TABLE t (v); CREATE VIEW dead AS SELECT "gone" FROM t');
  for (const backup of [await db.export(), await dumpSql(db)]) {
    await db.import(backup);
    await other.import(text(script));
    await expectCode(other.import(backup), 'INVALID_FILE', /allowUnsupported/);
    await other.import(backup, { allowUnsupported: true });
    expect(await contentsOf(other)).toEqual(await contentsOf(db));
  }
});

test('an orphan fails the migrations of a file', async () => {
  const db = await openMemory({ migrations: ['CREATE TABLE p (id PRIMARY KEY)'] });
  await expectCode(
    db.import(text('CREATE TABLE c (id REFERENCES p); INSERT INTO c VALUES (1);')),
    'MIGRATION_FAILED',
    /no parent/,
  );
});

test('closing ends a download', async () => {
  const db = await openMemory();
  const cancel = vi.fn();
  await Promise.all([expectCode(db.import(new ReadableStream({ cancel })), 'ABORTED'), db.close()]);
  expect(cancel).toHaveBeenCalled();
});

test('a readOnly client exports, and does not import', async () => {
  const db = await openMemory({ readOnly: true, seed: () => file });
  await expectCode(db.import(file), 'READ_ONLY');
  expect(shellDigest(await bytesOf(await db.export()))).toBe(shellDigest(file));
});

test('a database with nothing in it makes the round trip', async () => {
  const db = await openMemory();
  for (const backup of [await db.export(), await dumpSql(db)]) {
    await db.execute('CREATE TABLE t (v)');
    await db.import(backup);
    expect((await contentsOf(db)).schema).toEqual([]);
  }
});

test.runIf(hasOutsideFiles).each(['chinook.sqlite', 'chinook.sql'])(
  '%s imports whole, and the shell finds our export and dump of it equal',
  async (name) => {
    const source = readOutsideFile(`data/${name}`);
    const db = await openMemory();
    await db.import(source);
    expect(await column(db, 'SELECT count(*) FROM Track')).toEqual([3503]);
    expect(await column(db, 'SELECT round(sum(Total), 2) FROM Invoice')).toEqual([2328.6]);
    const original = shellDigest(name.endsWith('.sql') ? runShell(source).file : source);
    expect(shellDigest(await bytesOf(await db.export()))).toBe(original);
    expect(shellDigest(runShell(await bytesOf(await dumpSql(db))).file)).toBe(original);
  },
);
