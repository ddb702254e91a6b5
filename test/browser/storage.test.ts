import {
  deleteDatabase,
  getStorageInfo,
  requestPersistence,
  type DatabaseOptions,
} from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { storageIdOf } from '../../src/contract/stored/storage-id.js';
import { overwritePool, poolOf } from '../support/opfs.js';
import { column, expectCode } from '../support/results.js';
import { openReady, uniqueName } from '../support/targets.js';
import { changesOf, watching } from '../support/watching.js';
import { workersWith } from '../support/workers.js';

const migrations = [`CREATE TABLE t (v); INSERT INTO t VALUES ('kept')`];

async function stored(options: DatabaseOptions = {}) {
  const name = options.name ?? uniqueName();
  await (await openReady({ name, migrations, ...options })).close();
  return name;
}

async function contents(options: DatabaseOptions) {
  const db = await openReady(options);
  const found = [db.getStatus().storage, ...(await column(db, 'SELECT v FROM t'))];
  await db.close();
  return found;
}

async function clearRecord(name: string) {
  const request = indexedDB.deleteDatabase(`react-live-sqlite/${await storageIdOf(name)}`);
  await new Promise((resolve) => (request.onsuccess = resolve));
}

async function storedBytes(name: string) {
  const digests: Record<string, string> = {};
  for (const handle of (await poolOf(name)).files) {
    const digest = await crypto.subtle.digest(
      'SHA-256',
      await (await handle.getFile()).arrayBuffer(),
    );
    digests[handle.name] = new Uint8Array(digest).join();
  }
  return digests;
}

test.each(['noSyncHandles', 'opfsFails'] as const)(
  'with %s a new database goes to IndexedDB, and stays there when OPFS works',
  async (fault) => {
    const name = await stored({ worker: workersWith(fault) });
    expect(await contents({ name })).toEqual(['indexeddb', 'kept']);
  },
);

test.each(['noSyncHandles', 'opfsFails', 'poolFails'] as const)(
  'with %s a database in OPFS is neither replaced nor touched',
  async (fault) => {
    const name = await stored();
    const before = await storedBytes(name);
    await expectCode(
      openReady({ name, migrations, worker: workersWith(fault) }),
      'STORAGE_UNAVAILABLE',
    );
    expect(await storedBytes(name)).toEqual(before);
    expect(await contents({ name })).toEqual(['opfs', 'kept']);
  },
);

test('code that is too old leaves the stored bytes as they were', async () => {
  const name = await stored();
  const before = await storedBytes(name);
  await expectCode(openReady({ name, migrations: [] }), 'DATABASE_TOO_NEW');
  expect(await storedBytes(name)).toEqual(before);
});

test('while IndexedDB fails, only a database that is in OPFS opens', async () => {
  const worker = workersWith('indexedDbFails');
  expect(await contents({ name: await stored(), worker })).toEqual(['opfs', 'kept']);
  const name = await stored({ storage: 'indexeddb' });
  await expectCode(openReady({ name, worker }), 'STORAGE_UNAVAILABLE', /storage: 'memory'/);
  expect(await contents({ name })).toEqual(['indexeddb', 'kept']);
});

test('a database in OPFS is found again after IndexedDB was cleared', async () => {
  const name = await stored();
  await clearRecord(name);
  await expectCode(openReady({ name, storage: 'indexeddb' }), 'STORAGE_MISMATCH');
  expect(await contents({ name })).toEqual(['opfs', 'kept']);
});

test('one that was missed, with its record cleared and OPFS failing, is kept and then pointed out', async () => {
  const name = await stored();
  await clearRecord(name);
  await stored({
    name,
    migrations: [`CREATE TABLE t AS SELECT 'twin' AS v`],
    worker: workersWith('opfsFlickers'),
  });
  await expectCode(openReady({ name }), 'STORAGE_MISMATCH', /two databases/);
  expect(await contents({ name, storage: 'opfs' })).toEqual(['opfs', 'kept']);
  expect(await contents({ name, storage: 'indexeddb' })).toEqual(['indexeddb', 'twin']);
});

test('a database whose file is gone is an error, until it is deleted', async () => {
  const name = await stored();
  const { root, id } = await poolOf(name);
  await root.removeEntry(id, { recursive: true });
  await expectCode(openReady({ name }), 'STORAGE_UNAVAILABLE', /deleteDatabase/);
  await deleteDatabase(name);
  expect(await contents({ name, migrations })).toEqual(['opfs', 'kept']);
});

test('a damaged file is refused, untouched', async () => {
  const name = await stored();
  await overwritePool(name, 'no longer a database');
  const before = await storedBytes(name);
  await expectCode(openReady({ name, migrations }), 'SQLITE_NOTADB');
  expect(await storedBytes(name)).toEqual(before);
});

test('asking for the other storage is an error, of a leader and of a follower', async () => {
  const name = await stored({ storage: 'indexeddb' });
  await expectCode(openReady({ name, storage: 'opfs' }), 'STORAGE_MISMATCH', /indexeddb/);
  await openReady({ name });
  await expectCode(openReady({ name, storage: 'opfs' }), 'STORAGE_MISMATCH');
});

test('any string is a name, and no two share storage', async () => {
  const names = [
    '',
    'a',
    'A',
    '../a',
    'a/',
    '\ud800',
    '\ufffd',
    'é',
    'e\u0301',
    '\0',
    'n'.repeat(5_000),
  ];
  for (const [index, name] of names.entries()) {
    await stored({ name, migrations: [`CREATE TABLE t AS SELECT ${index} AS v`] });
  }
  const found = await Promise.all(names.map((name) => contents({ name })));
  expect(found).toEqual(names.map((_, index) => ['opfs', index]));
});

test('a commit that IndexedDB refuses is never seen, and takes no other write with it', async () => {
  const name = await stored({ storage: 'indexeddb' });
  const db = await openReady({ name, worker: workersWith('indexedDbFull') });
  const live = await watching(db, 'SELECT v FROM t');
  const reports = changesOf(db, ['t']);
  const [before, refused, after] = [
    db.execute(`INSERT INTO t VALUES ('a')`),
    db.executeScript(`ALTER TABLE t RENAME v TO w; INSERT INTO t VALUES ('TOOMUCH')`),
    db.execute(`INSERT INTO t (v) VALUES ('b')`),
  ];
  await expectCode(refused, 'SQLITE_FULL');
  await Promise.all([before, after]);
  await expectCode(
    db.transaction((tx) => tx.execute(`UPDATE t SET v = 'TOOMUCH'`)),
    'SQLITE_FULL',
  );
  expect(live.results.map((rows) => rows.map(({ v }) => v).join())).toEqual([
    'kept',
    'kept,a',
    'kept,a,b',
  ]);
  expect(reports).toHaveLength(2);
  expect(await column(db, 'SELECT v FROM t')).toEqual(['kept', 'a', 'b']);
  await db.close();
  expect(await contents({ name })).toEqual(['indexeddb', 'kept', 'a', 'b']);
});

test.each([
  `INSERT INTO t VALUES ('LOST')`,
  `PRAGMA application_id = 0x4c4f5354 -- LOST, in ASCII`,
])('a commit that OPFS fails to flush is not found by the next worker: %s', async (statement) => {
  const worker = workersWith('flushFails', 'none');
  const db = await openReady({ name: await stored(), worker });
  await expectCode(db.execute(statement), 'SQLITE_IOERR');
  worker.kill();
  expect(await db.query('SELECT * FROM t, pragma_application_id')).toEqual([
    { v: 'kept', application_id: 0 },
  ]);
});

test('commits on either side of one that failed are kept, wherever in the WAL they lie', async () => {
  const worker = workersWith('flushFails');
  const db = await openReady({ name: await stored(), worker });
  const kept = ['kept'];
  const insert = (v: string) => db.execute('INSERT INTO t VALUES (?)', [v]);
  const keep = (v: string) => insert(v).then(() => kept.push(v));
  const fail = () => expectCode(insert('LOST'), 'SQLITE_IOERR');
  // After it, the next commit starts the WAL over.
  const checkpoint = () => db.execute('PRAGMA wal_checkpoint');
  for (const steps of [
    [keep, keep, fail],
    [fail, fail, keep],
    [keep, checkpoint, fail],
    [keep, checkpoint, fail, keep, fail],
  ]) {
    for (const step of steps) await step(`row ${kept.length}`);
    worker.kill();
    expect(await column(db, 'SELECT v FROM t')).toEqual(kept);
  }
  expect(await column(db, 'PRAGMA integrity_check')).toEqual(['ok']);
});

test("an error of OPFS that has passed is not blamed for SQLite's own limit", async () => {
  const db = await openReady({ name: await stored(), worker: workersWith('poolIsHeldAtFirst') });
  await db.execute('PRAGMA max_page_count = 20');
  await expectCode(db.execute('INSERT INTO t VALUES (zeroblob(1000000))'), 'SQLITE_FULL');
});

test('IndexedDB keeps a file that grows, shrinks and changes its page size', async () => {
  const name = await stored({ storage: 'indexeddb' });
  const db = await openReady({ name });
  await db.executeScript('CREATE TABLE big AS SELECT randomblob(20000000); DROP TABLE big');
  await db.execute('PRAGMA page_size = 1024');
  await db.execute('VACUUM');
  await db.close();
  const again = await openReady({ name });
  expect(await again.queryOne('SELECT * FROM t, pragma_page_size, pragma_integrity_check')).toEqual(
    {
      v: 'kept',
      page_size: 1024,
      integrity_check: 'ok',
    },
  );
});

test("the site's usage, quota and persistence are told", async () => {
  await stored();
  const isPersisted = await requestPersistence();
  const { usage, quota, persisted } = await getStorageInfo();
  expect(usage).toBeGreaterThan(0);
  expect(quota).toBeGreaterThan(usage!);
  expect(persisted).toBe(isPersisted);
});
