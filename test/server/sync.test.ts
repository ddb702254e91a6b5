import type { Database, DatabaseOptions } from 'react-live-sqlite/core';
import type { Grant } from 'react-live-sqlite/server';
import { startSync } from 'react-live-sqlite/sync';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { addNote, listed, openDevice, recording, titles } from '../support/devices.js';
import { column, expectCode, numbers } from '../support/results.js';
import { BACK_ENDS, headersFor, startSyncServer } from '../support/sync-servers.js';
import type { SyncServer } from '../support/sync-servers.js';
import { uniqueName } from '../support/targets.js';

const ANY_VALUE = recording('CREATE TABLE t (k PRIMARY KEY NOT NULL, v)', 't');
const everything = (db: Database) => db.query('SELECT k, v, typeof(v) AS type FROM t ORDER BY k');

describe.for(BACK_ENDS)('sync on %s', (backEnd) => {
  let server: SyncServer;
  beforeAll(async () => {
    server = await startSyncServer(backEnd);
  });
  afterAll(() => server?.stop());

  function keepSyncing(db: Database, grant: Grant) {
    const sync = startSync(db, { url: server.url, headers: headersFor(grant) });
    onTestFinished(() => sync.stop());
    return sync;
  }

  /** One full exchange, and then offline again. */
  async function syncOnce(db: Database, grant: Grant) {
    const sync = keepSyncing(db, grant);
    await sync.now().finally(() => sync.stop());
  }

  async function newMember(grant: Grant, options?: DatabaseOptions) {
    const db = await openDevice(options);
    await syncOnce(db, grant);
    return db;
  }

  async function post(grant: Grant, fields: object = {}, signal?: AbortSignal) {
    const response = await fetch(server.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headersFor(grant) },
      body: JSON.stringify({
        protocol: 1,
        space: null,
        cursor: null,
        holds: false,
        rows: [],
        ...fields,
      }),
      signal,
    });
    return { status: response.status, ...(await response.json()) };
  }

  const newSpace = () => ({ space: uniqueName() });

  test('inserts, edits and deletions go both ways, and edits of one row merge', async () => {
    const user = newSpace();
    const [a, b] = [await newMember(user), await newMember(user)];
    await a.batch([addNote('shared'), addNote('doomed')]);
    await syncOnce(a, user);
    await syncOnce(b, user);
    await a.execute(`UPDATE notes SET title = 'renamed' WHERE id = 'shared'`);
    await b.batch([`DELETE FROM notes WHERE id = 'doomed'`, 'UPDATE notes SET n = 7']);
    for (const db of [a, b, a]) await syncOnce(db, user);

    const merged = { id: 'shared', title: 'renamed', n: 7, list: null };
    for (const db of [a, b]) expect(await db.query('SELECT * FROM notes')).toEqual([merged]);
    expect(await server.rowsOf(user.space)).toEqual([
      { tbl: 'notes', key: ['shared'], data: { title: 'renamed', n: 7, list: null } },
    ]);
  });

  test('devices that push at once all end with every row', async () => {
    const user = newSpace();
    const devices = await Promise.all([0, 1, 2, 3].map(() => openDevice()));
    await Promise.all(
      devices.map(async (db, device) => {
        const sync = keepSyncing(db, user);
        for (let round = 0; round < 5; round++) {
          await db.execute(addNote(`${device} ${round}`));
          await sync.now();
        }
      }),
    );
    for (const db of devices) await expect.poll(() => titles(db)).toHaveLength(20);
  });

  test.for([
    { what: 'many rows', count: 2_100, bytes: 1 },
    { what: 'large rows', count: 5, bytes: 700_000 },
  ])('$what go in pages, both ways', async ({ count, bytes }) => {
    const user = newSpace();
    const a = await openDevice();
    await a.execute(
      `${numbers(count)} INSERT INTO notes (id, title) SELECT i, printf('%.*c', ?, 'x') FROM n`,
      [bytes],
    );
    await syncOnce(a, user);
    const firstPage = await post(user);
    expect(firstPage.remaining).toBeGreaterThan(0);
    expect(firstPage.rows.length + firstPage.remaining).toBe(count);
    const b = await newMember(user);
    expect(await column(b, `SELECT count(*) FROM notes WHERE length(title) = ${bytes}`)).toEqual([
      count,
    ]);
  });

  test('odd values and keys arrive exactly, and stay apart', async () => {
    const user = newSpace();
    // Random, so that no index can compress it.
    const long = Array.from({ length: 600 }, uniqueName).join();
    const values = [
      ...[0, -1, 1.5, 2 ** 60, 2n ** 63n - 1n, 2n ** 63n - 2n, -Infinity, '', '0', 'A', 'a'],
      ...['a\0b', 'a\0c', '\ud83d', '\udc00', '\ufffd', '😀', `'";--{,}\\u0000`, long, `${long}!`],
      ...[new Uint8Array(), new Uint8Array([0, 255])],
    ];
    const a = await openDevice(ANY_VALUE);
    await a.executeMany(
      'INSERT INTO t VALUES (?1, ?1)',
      values.map((value) => [value]),
    );
    await syncOnce(a, user);
    const b = await newMember(user, ANY_VALUE);
    expect(await everything(b)).toHaveLength(values.length);
    expect(await everything(b)).toEqual(await everything(a));

    await b.execute('UPDATE t SET v = NULL');
    for (const db of [b, a]) await syncOnce(db, user);
    expect(await column(a, 'SELECT count(*) FROM t WHERE v IS NULL')).toEqual([values.length]);
    expect(await server.rowsOf(user.space)).toHaveLength(values.length);
  });

  test('the back end reads each kind of value with SQL', async () => {
    const user = newSpace();
    const a = await openDevice(ANY_VALUE);
    const values = [-5, 1e-7, '12', '"é\\😀\n', '', null, new Uint8Array([0, 255]), Infinity];
    await a.executeMany('INSERT INTO t VALUES (?, ?)', [...values.entries()]);
    await syncOnce(a, user);
    const rows = await server.rowsOf(user.space);
    expect(Object.fromEntries(rows.map(({ key, data }) => [key[0], data.v]))).toEqual({
      ...[-5, 1e-7, '12', '"é\\😀\n', '', null, 'AP8=', 'Infinity'],
    });
  });

  test('a commit wakes the held requests of its space, and no other', async () => {
    const [user, other] = [newSpace(), newSpace()];
    const gone = new AbortController();
    onTestFinished(() => gone.abort());
    async function hold(grant: Grant) {
      const { space, cursor } = await post(grant);
      return { reply: post(grant, { space, cursor, holds: true }, gone.signal) };
    }
    // It began first, so it would be the first to end if both only ran out of time.
    const unrelated = (await hold(other)).reply.catch(() => {});
    const held = [await hold(user), await hold(user)];
    const a = await newMember(user);
    await a.execute(addNote('news'));
    await syncOnce(a, user);

    const woken = Promise.all(held.map(({ reply }) => reply));
    const reply = { rows: [['notes', ['tnews'], expect.anything()]] };
    expect(await Promise.race([unrelated, woken])).toMatchObject([reply, reply]);
  });

  test('no space can read or change another, whatever their names', async () => {
    const long = 'x'.repeat(5_000);
    const spaces = ['a', 'A', 'a ', 'a\0', 'a\0b', '\ud83d', '\udc00', '\ufffd', `a' OR '1'='1`];
    spaces.push('%', '../a', '__proto__', long, `${long}y`, '😀'.repeat(255));
    const digests: string[] = [];
    for (const [at, space] of spaces.entries()) {
      const first = await post({ space });
      expect(first.rows).toEqual([]);
      const row = ['notes', ['tsame'], [1, 0, 1, { title: `t${at}` }, {}]];
      await post({ space }, { space: first.space, rows: [row] });
      digests.push(first.space);
    }
    const overwrite = ['notes', ['tsame'], [9, 0, 9, { title: 'tforeign' }, {}]];
    expect(await post({ space: 'A' }, { space: digests[0], rows: [overwrite] })).toMatchObject({
      status: 409,
    });
    expect(await post({ space: null })).toMatchObject({ status: 401 });
    for (const [at, space] of spaces.entries()) {
      expect((await post({ space })).rows).toEqual([
        ['notes', ['tsame'], [1, 0, 1, { title: `t${at}` }, {}]],
      ]);
    }
  });

  test("a database does not pour its rows into another user's space", async () => {
    const [user, next] = [newSpace(), newSpace()];
    const db = await newMember(user);
    await db.execute(addNote('private'));
    await expectCode(syncOnce(db, next), 'SYNC_WRONG_SPACE');
    expect(await server.rowsOf(next.space)).toEqual([]);
    await syncOnce(db, user);
    expect(await server.rowsOf(user.space)).toHaveLength(1);
  });

  test('a read-only member gets every row, and changes nothing', async () => {
    const owner = newSpace();
    const reader = { ...owner, readOnly: true };
    const a = await openDevice();
    await a.batch([addNote('edited'), addNote('deleted')]);
    await syncOnce(a, owner);
    const before = await post(owner);
    const b = await newMember(reader);
    expect(await titles(b)).toEqual(['deleted', 'edited']);

    await b.batch([`DELETE FROM notes WHERE id = 'deleted'`, `UPDATE notes SET title = 'mine'`]);
    await b.execute(addNote('new'));
    await expectCode(syncOnce(b, reader), 'SYNC_REFUSED', /only read/);
    expect(await post(owner)).toEqual(before);
    expect(await titles(b)).toEqual(['mine', 'new']);
    for (const conflict of await b.history.conflicts()) await b.history.discard(conflict);
    expect(await titles(b)).toEqual(['deleted', 'edited']);
  });

  test('a member writes only to the tables that it may', async () => {
    const member = { ...newSpace(), writableTables: ['Notes'] };
    const db = await openDevice();
    await db.batch([`INSERT INTO lists VALUES ('l', 'Mine')`, addNote('allowed')]);
    await expectCode(syncOnce(db, member), 'SYNC_REFUSED', /that table/);
    expect(await listed(db)).toEqual(['refused lists l']);
    expect(await server.rowsOf(member.space)).toMatchObject([{ tbl: 'notes', key: ['allowed'] }]);
  });

  test('a row that is too large holds back no other, and goes once it fits', async () => {
    const user = newSpace();
    const a = await openDevice();
    const add = 'INSERT INTO notes (id, title) VALUES (?, ?)';
    await a.executeMany(add, [
      ['fits', '€'.repeat(520_000)],
      ['large', '€'.repeat(800_000)],
      ['€'.repeat(800_000), 'a large key'],
      ['small', 'x'],
    ]);
    await expectCode(syncOnce(a, user), 'SYNC_REFUSED', /too large/);
    const b = await newMember(user);
    const ids = () => column(b, 'SELECT substr(id, 1, 5) FROM notes ORDER BY 1');
    expect(await ids()).toEqual(['fits', 'small']);

    await a.execute(`UPDATE notes SET title = 'short' WHERE id = 'large'`);
    await expectCode(syncOnce(a, user), 'SYNC_REFUSED', /too large/);
    await syncOnce(b, user);
    expect(await ids()).toEqual(['fits', 'large', 'small']);

    // No client of ours sends such a key.
    const rows = [['notes', [`t${'€'.repeat(800_000)}`], [1, 0, 1]]];
    const { space } = await post(user);
    expect(await post(user, { space, rows })).toMatchObject({ refused: [[0, 'size']] });
  });

  test('a server that was reset gets every row back', async () => {
    const user = newSpace();
    const a = await openDevice();
    await a.batch([addNote('one'), addNote('two')]);
    await syncOnce(a, user);
    await server.reset();
    expect(await server.rowsOf(user.space)).toEqual([]);
    await syncOnce(a, user);
    expect(await titles(await newMember(user))).toEqual(['one', 'two']);
  });

  test('after a restore, no device misses a row that took the number of a lost one', async () => {
    const user = newSpace();
    const a = await openDevice();
    await a.execute(addNote('backed up'));
    await syncOnce(a, user);
    const b = await newMember(user);
    const restore = await server.backup();
    await a.execute(addNote('lost'));
    await syncOnce(a, user);
    await restore();
    expect(await server.rowsOf(user.space)).toMatchObject([{ key: ['backed up'] }]);

    await b.execute(addNote('later'));
    for (const db of [b, a, b]) await syncOnce(db, user);
    for (const db of [a, b]) expect(await titles(db)).toEqual(['backed up', 'later', 'lost']);
  });
});
