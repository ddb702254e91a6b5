// What becomes of rows in a database that syncs. Nothing here depends on the store.

import { readFileSync } from 'node:fs';
import { dumpSql, ftsIndex, type Database, type DatabaseOptions } from 'react-live-sqlite/core';
import { importCsv } from 'react-live-sqlite/csv';
import { startSync } from 'react-live-sqlite/sync';
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import {
  addNote,
  listed,
  NOTES,
  openDevice,
  recording,
  send,
  steadyClock,
  TABLES,
  titles,
  twoDevices,
} from '../support/devices.js';
import { isThorough } from '../support/effort.js';
import { newPath, openFile } from '../support/file-target.js';
import { column, numbers } from '../support/results.js';
import { syncOnce, type Network } from '../support/sync-once.js';
import { headersFor, startSyncServer, type SyncServer } from '../support/sync-servers.js';
import { openMemory } from '../support/targets.js';
import { freshRead, watching } from '../support/watching.js';

type Grant = Partial<Parameters<typeof headersFor>[0]>;

const READER = { readOnly: true };
const YEAR_MS = 365.25 * 24 * 60 * 60 * 1_000;
const TOO_LARGE = { sql: 'UPDATE notes SET title = ?', params: ['x'.repeat(2e6)] };

let server: SyncServer;
let space: string;
beforeAll(async () => void (server = await startSyncServer('PGlite', { holdMs: 0 })));
afterAll(() => server.stop());
beforeEach(() => {
  space = crypto.randomUUID();
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => spy.mockRestore();
});

/** The code of the error, or else how many rows are pending. */
async function sync(db: Database, grant?: Grant, network?: Network) {
  const options = { url: server.url, headers: headersFor({ space, ...grant }) };
  const { error, pending } = await syncOnce(db, options, network);
  return error?.code ?? pending;
}

async function syncAll(...devices: Database[]) {
  for (const db of devices) expect(await sync(db)).toBe(0);
}

/** Two devices that both have what the first has written. */
async function sharing(statements: string[], options?: DatabaseOptions) {
  const [a, b] = await twoDevices(options);
  await a.batch(statements);
  await syncAll(a, b);
  return [a, b] as const;
}

/** Does this once, after the server has answered a request with rows and before the device hears. */
function duringPush(work: () => Promise<unknown>): Network {
  let isDone = false;
  return async (deliver, body) => {
    const response = await deliver();
    if (isDone || JSON.parse(body).rows.length === 0) return response;
    isDone = true;
    await work();
    return response;
  };
}

const first = async (db: Database) => (await db.history.conflicts())[0]!;
const stored = async () => (await server.rowsOf(space)).map(({ data }) => data.title).sort();
const retitle = (title: string) => `UPDATE notes SET title = '${title}'`;
const withMigrations = (...more: string[]) => ({ ...NOTES, migrations: [TABLES, ...more] });

describe('a row that is refused', () => {
  test("holds back no other, and a discard gives the server's latest", async () => {
    const [a, b] = await sharing([addNote('a')]);
    await a.batch([TOO_LARGE, addNote('b')]);
    expect([await sync(a), await listed(a)]).toEqual(['SYNC_REFUSED', ['refused notes a']]);
    await b.execute('UPDATE notes SET n = 7');
    await syncAll(b);
    await sync(a);
    await a.history.discard(await first(a));
    expect(await a.query('SELECT * FROM notes')).toEqual(await b.query('SELECT * FROM notes'));
    expect([await listed(a), await sync(a), await stored()]).toEqual([[], 0, ['a', 'b']]);
  });

  test('comes back if it is discarded just as the server takes it after all', async () => {
    const a = await openDevice();
    await a.execute(addNote('a', 'edited'));
    expect(await sync(a, READER)).toBe('SYNC_REFUSED');
    const discard = duringPush(async () => a.history.discard(await first(a)));
    expect(await sync(a, {}, discard)).toBe(0);
    expect([await titles(a), await stored()]).toEqual([['edited'], ['edited']]);
  });

  test('goes through once it is mended', async () => {
    const a = await openDevice();
    await a.batch([addNote('a'), TOO_LARGE]);
    await sync(a);
    await a.history.mend(await first(a), { title: 'short' });
    expect([await sync(a), await listed(a), await stored()]).toEqual([0, [], ['short']]);
  });

  test('for its stamps is stamped anew by a mend, once the clock is right', async () => {
    const [a, b] = await sharing([addNote('old')]);
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 200 * YEAR_MS);
    await a.batch([retitle('edited'), addNote('young')]).finally(() => clock.mockRestore());
    expect(await sync(a)).toBe('SYNC_REFUSED');
    for (const conflict of await a.history.conflicts()) await a.history.mend(conflict);
    await syncAll(a, b);
    expect([await titles(b), await listed(a)]).toEqual([['edited', 'young'], []]);
  });

  test("is no longer listed after a discard, though the server's lacks a column", async () => {
    await sharing([addNote('a')]);
    const newer = await openDevice(withMigrations('ALTER TABLE notes ADD done DEFAULT 0'));
    await sync(newer, READER);
    await newer.execute(retitle('mine'));
    await sync(newer, READER);
    await newer.history.discard(await first(newer));
    expect([await listed(newer), await titles(newer)]).toEqual([[], ['a']]);
    expect(await sync(newer, READER)).toBe(0);
  });

  test('is no longer listed once the write is undone, and later edits still show', async () => {
    steadyClock(Date.now());
    const [a, b] = await sharing([addNote('a')]);
    await b.batch([retitle('mine'), addNote('b')]);
    await sync(b, READER);
    expect(await listed(b)).toEqual(['refused notes a', 'refused notes b']);
    await b.history.undo();
    expect([await sync(b, READER), await listed(b)]).toEqual([0, []]);
    await a.execute(retitle('later'));
    await syncAll(a);
    expect([await sync(b, READER), await titles(b)]).toEqual([0, ['later']]);
  });

  test('is sent when its user may write after all, and a refused delete can be discarded', async () => {
    const [, b] = await sharing([addNote('a')]);
    await b.batch(['DELETE FROM notes', addNote('b')]);
    expect(await sync(b, { writableTables: ['lists'] })).toBe('SYNC_REFUSED');
    await b.history.discard(await first(b));
    expect([await sync(b), await titles(b), await stored()]).toEqual([0, ['a', 'b'], ['a', 'b']]);
  });
});

describe('a member who may only read', () => {
  const SCHEMA = `CREATE TABLE notes (id TEXT PRIMARY KEY, title TEXT, next TEXT REFERENCES notes ON DELETE SET NULL);
    INSERT INTO notes VALUES ('default', 'default', NULL)`;
  const FILL = 'ALTER TABLE notes ADD slug; UPDATE notes SET slug = upper(title)';

  test('is not blamed for default rows, filled columns or SET NULL', async () => {
    const [a, b] = await sharing(
      [`INSERT INTO notes VALUES ('a', 'a', NULL)`],
      recording(SCHEMA, 'notes'),
    );
    await b.execute(`INSERT INTO notes VALUES ('b', 'b', 'a')`);
    await syncAll(b);
    await a.execute(`DELETE FROM notes WHERE id = 'a'`);
    // Unanswered, so that the writer does not learn of the child, and mend it for all.
    await sync(a, {}, async (deliver) => (await deliver(), Promise.reject(new Error('lost'))));

    const path = newPath();
    const old = await openFile(path, recording(SCHEMA, 'notes'));
    expect(await sync(old, READER)).toBe(0);
    await old.close();
    const more = `${FILL}; INSERT INTO notes (id, title) VALUES ('other', 'other')`;
    const reader = await openFile(path, { migrations: [SCHEMA, more], history: ['notes'] });
    expect([await sync(reader, READER), await listed(reader)]).toEqual([0, []]);
    expect(await column(reader, `SELECT concat(slug, next) FROM notes ORDER BY id`)).toEqual([
      'B',
      'DEFAULT',
      '',
    ]);
    expect(await stored()).toEqual(['b', 'default']);
  });

  test('is told of a NULL of their own, though their clock is behind', async () => {
    const clock = steadyClock(Date.now());
    const [, b] = await sharing([addNote('a')]);
    clock.now -= 60_000;
    await b.execute('UPDATE notes SET title = NULL');
    expect([await sync(b, READER), await listed(b)]).toEqual(['SYNC_REFUSED', ['refused notes a']]);
  });

  test('is not blamed for what the server has lost, but is for the rows of a delta', async () => {
    const [a, b] = await sharing([addNote('a')]);
    await server.reset();
    expect([await sync(b, READER), await listed(b), await titles(b)]).toEqual([0, [], ['a']]);
    await a.execute(retitle('by hand'));
    await send(a, b);
    expect([await sync(b, READER), await listed(b)]).toEqual(['SYNC_REFUSED', ['refused notes a']]);
  });
});

describe('an arrival that a trigger forbids', () => {
  const guarded = (event: string, raise: string) =>
    withMigrations(`CREATE TABLE locks (id); INSERT INTO locks VALUES ('a');
      CREATE TRIGGER guard BEFORE ${event} ON notes WHEN OLD.id IN locks
      BEGIN SELECT RAISE(${raise}, 'it is locked'); END`);

  async function hindered(event: string, raise: string) {
    steadyClock(Date.now());
    const [a, b] = [await openDevice(), await openDevice(guarded(event, raise))];
    await a.batch([addNote('a'), addNote('b')]);
    await syncAll(a, b);
    return [a, b] as const;
  }

  test.each(['ABORT', 'ROLLBACK'])('by %s waits, and holds back no other', async (raise) => {
    const [a, b] = await hindered('DELETE', raise);
    await a.batch(['DELETE FROM notes', addNote('c')]);
    await syncAll(a);
    await b.execute(addNote('d'));
    expect([await sync(b), await titles(b)]).toEqual(['HISTORY_CONFLICT', ['a', 'c', 'd']]);
    await b.execute('DELETE FROM locks');
    expect([await sync(b), await titles(b), await stored()]).toEqual([0, ['c', 'd'], ['c', 'd']]);
  });

  test('does not keep an edit of that row from being sent', async () => {
    const [a, b] = await hindered('UPDATE OF n', 'ROLLBACK');
    await a.execute('UPDATE notes SET n = 1');
    await syncAll(a);
    await b.execute(addNote('c'));
    const edit = duringPush(() => b.execute(retitle('edited')));
    expect(await sync(b, {}, edit)).toBe('HISTORY_CONFLICT');
    expect(await stored()).toEqual(['edited', 'edited', 'edited']);
  });

  test('is forgotten when a later version comes, which fits', async () => {
    const [a, b] = await hindered('DELETE', 'ABORT');
    await a.execute('DELETE FROM notes');
    await syncAll(a);
    const running = startSync(b, { url: server.url, headers: headersFor({ space }) });
    await expect(running.now()).rejects.toMatchObject({ code: 'HISTORY_CONFLICT' });
    await a.history.undo();
    await syncAll(a);
    // It starts an exchange, but unlike `now()` gives the inbox no other try.
    await b.execute(addNote('c'));
    await expect.poll(() => running.getStatus().state).toBe('synced');
    expect(await titles(b)).toEqual(['a', 'b', 'c']);
  });
});

describe.each(['between exchanges', 'during an exchange'])('%s', (when) => {
  /** `a` has pushed its second note, and a third has come from `b`. */
  async function around(work: (a: Database, before: { file: Blob; mark: string }) => unknown) {
    steadyClock(Date.now());
    const [a, b] = await sharing([addNote('1')]);
    const before = { file: await a.export(), mark: (await a.history.checkpoint()).id };
    await b.execute(addNote('3'));
    await syncAll(b);
    await a.execute(addNote('2'));
    const act = async () => work(a, before);
    if (when === 'between exchanges') await syncAll(a).then(act);
    else expect(await sync(a, {}, duringPush(act))).toBe(0);
    await syncAll(a, b);
    expect([await titles(a), await listed(a)]).toEqual([await stored(), []]);
    return titles(b);
  }

  test('an import deletes nothing, and what is newer comes back', async () => {
    expect(await around((a, { file }) => a.import(file))).toEqual(['1', '2', '3']);
  });

  test('a reset deletes nothing, and all comes back', async () => {
    expect(await around((a) => a.reset())).toEqual(['1', '2', '3']);
  });

  test('an undo spreads, and leaves what has arrived', async () => {
    expect(await around((a) => a.history.undo())).toEqual(['1', '3']);
  });

  test('a restore spreads, for the rows that had arrived', async () => {
    const left = await around((a, { mark }) => a.history.restore(mark));
    expect(left).toEqual(when === 'between exchanges' ? ['1'] : ['1', '3']);
  });

  test('a column that is added and filled is sent', async () => {
    const fill = ['ALTER TABLE notes ADD slug', `UPDATE notes SET slug = 's' WHERE id < '3'`];
    await around((a) => a.batch(fill));
    const slugs = (await server.rowsOf(space)).map(({ data }) => data.slug);
    expect(slugs.sort()).toEqual([null, 's', 's']);
  });
});

test.each([
  ['taken', {}],
  ['refused', READER],
])(
  'a push that is %s after an import, and after a second exchange, settles no row of the file',
  async (_, grant) => {
    const [a, b] = await sharing([addNote('both')]);
    await a.execute(addNote('pushed'));
    await b.execute(addNote('imported'));
    const pullsOnly: Network = (deliver, body) =>
      JSON.parse(body).rows.length === 0 ? deliver() : Promise.reject(new TypeError('Offline'));
    let requests = 0;
    const outcome = await sync(a, grant, async (deliver, body) => {
      if (requests++ > 0) return pullsOnly(deliver, body);
      await a.import(await b.export());
      await sync(a, {}, pullsOnly);
      return deliver();
    });
    expect([outcome, await listed(a)]).toEqual(['SYNC_UNREACHABLE', []]);
    await syncAll(a);
    expect(await stored()).toContain('imported');
  },
);

test('costly live queries are kept up through arrivals, an undo and a restore', async () => {
  const fill = `${numbers(1_200)} INSERT INTO notes (id, title, n) SELECT 'n' || i, i % 7, i FROM n`;
  const [a, b] = await twoDevices(withMigrations(fill));
  await syncAll(a, b);
  const queries = [
    'SELECT title, count(*), sum(n) FROM notes GROUP BY title',
    'SELECT id, n FROM notes ORDER BY lower(title) DESC, -n, id LIMIT 20',
  ];
  const lives = await Promise.all(queries.map((query) => watching(a, query)));
  const mark = await a.history.checkpoint();
  const arrival = (write: string) => () => b.execute(write).then(() => syncAll(b, a));
  const steps = [
    arrival("INSERT INTO notes (id, title, n) VALUES ('new', 'z', 5)"),
    arrival("UPDATE notes SET title = 'y', n = 1 WHERE id = 'n3'"),
    arrival("DELETE FROM notes WHERE id = 'n1196'"),
    () => a.execute("UPDATE notes SET title = 'x' WHERE id = 'n4'"),
    a.history.undo,
    () => a.history.restore(mark.id),
  ];
  for (const step of steps) {
    await step();
    const fresh = await Promise.all(queries.map((query) => freshRead(a, query)));
    expect(lives.map(({ now }) => now)).toEqual(fresh);
  }
  const counts = (await a.liveQueries()).map(({ upkeep }) => upkeep!.count);
  expect(counts).toEqual([steps.length, steps.length]);
});

test('a CSV import during an exchange is sent whole, and so is its undo', async () => {
  const tree = `CREATE TABLE notes (
    id TEXT PRIMARY KEY NOT NULL DEFAULT (hex(randomblob(8))), title TEXT UNIQUE, parent TEXT REFERENCES notes
  )`;
  const [a, b] = await sharing(
    ["INSERT INTO notes (title) VALUES ('a')"],
    recording(tree, 'notes'),
  );
  const load = (text: string) => importCsv(a, 'notes', new Blob([text]));
  await load('title\nb\nc\n');
  await expect(load('title\nrefused\na\n')).rejects.toThrow(/UNIQUE/);
  const childFirst = duringPush(() => load('id,title,parent\n007,d,8\n8,e,\n'));
  expect([await sync(a, {}, childFirst), await sync(b)]).toEqual([0, 0]);
  const all = (db: Database) => db.query('SELECT * FROM notes ORDER BY title');
  expect([await all(b), await stored()]).toEqual([await all(a), [...'abcde']]);
  await a.history.undo();
  await syncAll(a, b);
  expect([await all(b), await stored()]).toEqual([await all(a), [...'abc']]);
});

test('a migration keeps the cursor and what is pending, and sends what it fills', async () => {
  const path = newPath();
  const old = await openFile(path, NOTES);
  await old.execute(addNote('a'));
  await syncAll(old);
  await old.execute(addNote('b'));
  await old.close();
  const fill = 'ALTER TABLE notes ADD slug; UPDATE notes SET slug = upper(title)';
  const db = await openFile(path, withMigrations(fill));
  const cursors: unknown[] = [];
  await sync(db, {}, (deliver, body) => (cursors.push(JSON.parse(body).cursor), deliver()));
  expect(cursors).not.toContain(null);
  expect((await server.rowsOf(space)).map(({ data }) => data.slug)).toEqual(['A', 'B']);
});

describe("another user's login", () => {
  test('moves no row either way, after an import too, until a reset', async () => {
    const other = { space: `${space} too` };
    const [a, theirs] = await twoDevices();
    await theirs.execute(addNote('theirs'));
    await sync(theirs, other);
    await syncAll(a);
    await a.execute(addNote('mine'));
    expect(await sync(a, other)).toBe('SYNC_WRONG_SPACE');
    await a.import(await a.export());
    expect([await sync(a, other), await titles(a)]).toEqual(['SYNC_WRONG_SPACE', ['mine']]);
    expect([await sync(a), await stored()]).toEqual([0, ['mine']]);
    await a.reset();
    expect([await sync(a, other), await titles(a)]).toEqual([0, ['theirs']]);
    expect(await server.rowsOf(other.space)).toHaveLength(1);
  });

  test('can have an export, which holds no cursor and no space', async () => {
    const [a] = await sharing([addNote('a')]);
    let secrets: string[] = [];
    await sync(a, {}, (deliver, body) => {
      const request = JSON.parse(body);
      secrets = [request.space, request.cursor];
      return deliver();
    });
    for (const file of [await a.export(), await dumpSql(a)]) {
      const text = await file.text();
      expect(secrets.map((secret) => text.includes(secret))).toEqual([false, false]);
      const copy = await openDevice();
      await copy.import(file);
      space = crypto.randomUUID();
      expect([await sync(copy), await stored()]).toEqual([0, ['a']]);
    }
  });
});

test.each([
  [/TEXT PRIMARY KEY/, recording('CREATE TABLE notes (id INTEGER PRIMARY KEY)', 'notes')],
  [/history: \['notes'\]/, { migrations: [TABLES] }],
])('a database that cannot sync sends nothing, and is told of %s', async (fix, options) => {
  const network = vi.fn<Network>();
  const { error } = await syncOnce(await openMemory(options), { url: server.url }, network);
  expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(fix) });
  expect(network).not.toHaveBeenCalled();
});

test('a search index follows the rows that arrive', async () => {
  const searchIndexes = [ftsIndex('notes', ['title'])];
  const [a, b] = await sharing([addNote('a', 'red'), addNote('b', 'green')], { searchIndexes });
  const found = () => column(b, `SELECT title FROM notes_fts('red OR green OR blue') ORDER BY 1`);
  expect(await found()).toEqual(['green', 'red']);
  await a.batch([`DELETE FROM notes WHERE id = 'a'`, retitle('blue')]);
  await syncAll(a, b);
  expect(await found()).toEqual(['blue']);
});

test('a delete is listed for an edit that was not sent, and not for one that it has seen', async () => {
  steadyClock(Date.now());
  const [a, b] = await sharing([addNote('sent'), addNote('unsent')]);
  await a.execute(`UPDATE notes SET n = 1 WHERE id = 'sent'`);
  await syncAll(a, b);
  await a.execute(`UPDATE notes SET n = 1 WHERE id = 'unsent'`);
  await b.execute(retitle('edited since'));
  await b.execute('DELETE FROM notes');
  await syncAll(b, a, b);
  expect([await listed(a), await listed(b)]).toEqual([['deleted notes unsent'], []]);
});

test('an exchange with nothing new writes nothing', async () => {
  const path = newPath();
  const db = await openFile(path, NOTES);
  await db.execute(addNote('a'));
  await syncAll(db);
  const files = () => [path, `${path}-wal`].map((file) => readFileSync(file, 'base64')).join();
  const before = files();
  await syncAll(db, db);
  expect(files() === before).toBe(true);
});

describe('what a faulty client has sent', () => {
  const alive = (values: object, life = 5e6) => [life, 0, life, values, {}];

  async function push(...rows: unknown[]) {
    const post = async (more: object) => {
      const response = await fetch(server.url, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headersFor({ space }) },
        body: JSON.stringify({ protocol: 1, cursor: null, holds: false, ...more }),
      });
      return response.json();
    };
    const digest = (await post({ space: null, rows: [] })).space;
    expect((await post({ space: digest, rows })).refused).toEqual([]);
  }

  test('leaves a device able to edit, migrate, export and import', async () => {
    const schema = `${TABLES} CREATE TABLE kinds (id PRIMARY KEY, i INTEGER, r REAL, n NUMERIC, t TEXT)`;
    const options = { migrations: [schema], history: [...NOTES.history, 'kinds'] };
    const cells = 'r1 r-0 r1e+21 rInfinity r9007199254740992 i9223372036854775807 t1e18 t1.0 t-0.0'
      .split(' ')
      .concat('t 5 ', 't5\0', 't\ud800', 't9223372036854775808', 'x/w==', 'b');
    const odd = JSON.parse('{"__proto__":"tx","":"tx","TITLE":"tx","id":"tx","\\u0000\\ud800":""}');
    const limit = Date.now() + 100 * YEAR_MS - 1;
    await push(
      ...cells.map((c) => ['kinds', [c], alive({ i: c, r: c, n: c, t: c })]),
      ...[['i5'], ['r0.5'], ['b'], ['ta', 'tb']].map((key) => ['notes', key, alive({})]),
      ...['', '\ufeffnotes', `'\n"`, 'sqlitelive_rows', 'later'].map((t) => [
        t,
        ['i1'],
        alive(odd),
      ]),
      ['notes', ['todd'], alive({ ...odd, slug: 'r1' })],
      ['notes', ['tlate'], [limit, limit, limit, { title: 'tlate' }, {}]],
    );
    const path = newPath();
    const old = await openFile(path, options);
    await syncAll(old);
    await old.close();

    const migration = `ALTER TABLE kinds ADD more; ALTER TABLE notes ADD slug INTEGER NOT NULL DEFAULT 0;
      CREATE TABLE later (a TEXT, b TEXT, PRIMARY KEY (a, b))`;
    const newer = { migrations: [schema, migration], history: [...options.history, 'later'] };
    const [db, other] = [await openFile(path, newer), await openMemory(newer)];
    await db.execute(retitle('edited'));
    await db.import(await db.export());
    await db.import(await dumpSql(db));
    await syncAll(db, other);
    expect([await titles(other), await listed(other)]).toEqual([
      ['edited', 'edited', 'edited'],
      await listed(db),
    ]);
    expect((await send(db, other)).changed).toBe(0);
    for (const conflict of await db.history.conflicts()) await db.history.discard(conflict);
    await syncAll(db, other);
    expect(await listed(other)).toEqual([]);
  });

  test('can be discarded, and a row whose key reads the same stays', async () => {
    await push(
      ['lists', ['ta'], alive({ name: 'tHome' })],
      ['lists', ['tb'], alive({ name: 'tHome' }, 6e6)],
      ['lists', ['tb', 'tx'], alive({ name: 'tjunk' })],
      ['lists', ['tb', 'ty'], alive({ name: 'tmore' })],
    );
    const db = await openDevice();
    await syncAll(db);
    const names = async () => (await db.history.conflicts()).map(({ row }) => row.name).sort();
    for (const [name, left] of [
      ['more', ['Home', 'junk']],
      ['Home', ['junk']],
    ]) {
      await db.history.discard(
        (await db.history.conflicts()).find(({ row }) => row.name === name)!,
      );
      expect(await names()).toEqual(left);
    }
  });

  test.runIf(isThorough)('can have more columns than a call has arguments', async () => {
    const names = Array.from({ length: 140_000 }, (_, at) => [at.toString(36), '']);
    await push(['notes', ['ta'], alive({ ...Object.fromEntries(names), n: 'i0' })]);
    const [a, b] = await twoDevices();
    await syncAll(a);
    await b.execute(addNote('a'));
    await send(b, a, { conflicts: 'incoming' });
    expect(await titles(a)).toEqual(['a']);
  });
});
