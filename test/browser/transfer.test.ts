import { dumpSql, type DatabaseOptions } from 'react-live-sqlite/core';
import { describe, expect, test, vi } from 'vitest';
import { storageIdOf } from '../../src/contract/stored/storage-id.js';
import { fileOf } from '../support/files.js';
import { overwritePool, poolOf } from '../support/opfs.js';
import { PATIENCE_MS } from '../support/patience.js';
import { column, deferred, expectCode, numbers } from '../support/results.js';
import { openForTest, openMemory, openReady, uniqueName } from '../support/targets.js';
import { changesOf, watching } from '../support/watching.js';
import { workersWith } from '../support/workers.js';

const migrations = [`CREATE TABLE t (v); INSERT INTO t VALUES ('old')`];
const script = `CREATE TABLE t (v); INSERT INTO t VALUES ('new'); PRAGMA user_version = 1;`;
const backup = new Blob([script]);
const VALUES = 'SELECT v FROM t';

async function overwriteBlock(name: string, data: string) {
  const opening = indexedDB.open(`react-live-sqlite/${await storageIdOf(name)}`);
  await new Promise((resolve) => (opening.onsuccess = resolve));
  const blocks = opening.result.transaction('blocks', 'readwrite').objectStore('blocks');
  const reading = blocks.get(0);
  reading.onsuccess = () => {
    reading.result.set(new TextEncoder().encode(data));
    blocks.put(reading.result, 0);
  };
  await new Promise((resolve) => (blocks.transaction.oncomplete = resolve));
  opening.result.close();
}

describe.each(['opfs', 'indexeddb'] as const)('on %s', (storage) => {
  async function stored(options: DatabaseOptions = {}) {
    const given = { name: uniqueName(), storage, migrations, ...options };
    await (await openReady(given)).close();
    return given;
  }

  test('a seed is fetched once, however many clients start together, and never again', async () => {
    const seed = vi.fn(() => backup);
    const options = { name: uniqueName(), storage, migrations, seed };
    const clients = await Promise.all([1, 2, 3, 4].map(() => openReady(options)));
    for (const db of clients) expect(await column(db, VALUES)).toEqual(['new']);
    await clients[0]!.executeScript('DROP TABLE t; PRAGMA user_version = 0');
    await Promise.all(clients.map((db) => db.close()));
    expect(await column(await openReady(options), VALUES)).toEqual(['old']);
    expect(seed).toHaveBeenCalledTimes(1);
  });

  test('a seed that fails, or whose client goes, is left to the next', async () => {
    const options = { name: uniqueName(), storage, migrations };
    const seed = () => new Response('<!doctype html>');
    await expectCode(openReady({ ...options, seed }), 'SEED_FAILED', /HTML/);
    const asked = deferred();
    const stuck = openForTest({ ...options, seed: () => (asked.resolve(), new ReadableStream()) });
    await asked.promise;
    const next = openForTest({ ...options, seed: () => backup });
    await stuck.close();
    expect(await column(next, VALUES)).toEqual(['new']);
  });

  test('after a bad migration the data can be exported, replaced, or opened again', async () => {
    const options = await stored();
    const bad = `CREATE TABLE next (v CHECK (v != 'old')); INSERT INTO next SELECT v FROM t`;
    const db = openForTest({ ...options, migrations: [...migrations, bad] });
    const live = await watching(db, 'SELECT v FROM next');
    await expectCode(db.retry(), 'MIGRATION_FAILED');
    for (const file of [await db.export(), await dumpSql(db)]) {
      expect(await column(await openMemory({ seed: () => file }), VALUES)).toEqual(['old']);
      await expectCode(db.import(file), 'MIGRATION_FAILED');
    }
    expect(db.getStatus().state).toBe('failed');
    await db.import(backup);
    expect(db.getStatus().state).toBe('ready');
    await expect.poll(() => live.now).toEqual([{ v: 'new' }]);
  });

  test('a damaged database gives its bytes, and takes a backup', async () => {
    const options = await stored();
    await (storage === 'opfs' ? overwritePool : overwriteBlock)(options.name, 'Damage');
    const [db, other] = [openForTest(options), openForTest(options)];
    await expectCode(db.ready, 'SQLITE_NOTADB', /db\.export/);
    await expectCode(other.ready, 'SQLITE_NOTADB');
    const bytes = await db.export();
    const mended = new Blob(['SQLite', bytes.slice(6)]);
    expect(await column(await openMemory({ seed: () => mended }), VALUES)).toEqual(['old']);
    await db.import(backup);
    await other.retry();
    await db.execute(`INSERT INTO t VALUES ('more')`);
    expect(await column(other, VALUES)).toEqual(['new', 'more']);
  });

  test('an import whose leader dies halfway is run again by the next', async () => {
    const options = await stored();
    await openReady({ ...options, worker: workersWith('diesInImport') });
    const follower = await openReady(options);
    await follower.import(
      await fileOf(`${script} CREATE TABLE big AS ${numbers(2_000)} SELECT zeroblob(4000) FROM n`),
    );
    expect(follower.getStatus().role).toBe('leader');
    expect(await column(follower, VALUES)).toEqual(['new']);
  });

  test('one whose leader dies during its check changes nothing', async () => {
    const worker = workersWith('none');
    const db = await openReady({ ...(await stored()), worker });
    await expectCode(
      db.import(backup, { check: (tx) => (worker.kill(), tx.query(VALUES)) }),
      'LEADER_CHANGED',
    );
    expect(await column(db, VALUES)).toEqual(['old']);
  });

  test('a write that it replaced, and whose answer was lost, is not applied again', async () => {
    const options = await stored();
    const worker = workersWith('losesInsertReplies');
    const leader = await openReady({ ...options, worker });
    const follower = await openReady(options);
    const live = await watching(leader, VALUES);
    const write = follower.execute(`INSERT INTO t VALUES ('replaced')`);
    await expect.poll(() => live.now).toHaveLength(2);
    await leader.import(backup);
    await leader.close();
    expect((await write).changes).toBe(1);
    expect(await column(follower, VALUES)).toEqual(['new']);
  });

  test('one whose leader dies just after the swap resolves, and is not applied again', async () => {
    const db = await openReady({
      ...(await stored()),
      worker: workersWith('diesAfterCommit', 'none'),
    });
    const live = await watching(db, VALUES);
    changesOf(db, ['doom']);
    const check = vi.fn();
    await db.import(new Blob([script, 'CREATE TABLE doom (x);']), { check });
    expect([live.now, check.mock.calls.length]).toEqual([[{ v: 'new' }], 1]);
  });
});

test('an import that IndexedDB has no room for leaves the old database live', async () => {
  const worker = workersWith('indexedDbFull');
  const db = await openReady({ name: uniqueName(), storage: 'indexeddb', migrations, worker });
  const live = await watching(db, VALUES);
  await expectCode(db.import(new Blob([script.replace('new', 'TOOMUCH')])), 'SQLITE_FULL');
  await db.execute(`INSERT INTO t VALUES ('more')`);
  expect(live.now).toEqual([{ v: 'old' }, { v: 'more' }]);
});

test('a database whose file is gone takes a backup', async () => {
  const options = { name: uniqueName(), migrations };
  await (await openReady(options)).close();
  const { root, id } = await poolOf(options.name);
  await root.removeEntry(id, { recursive: true });
  const db = openForTest(options);
  await expectCode(db.export(), 'STORAGE_UNAVAILABLE');
  await db.import(backup);
  expect(await column(db, VALUES)).toEqual(['new']);
});

test('the bytes of a damaged database include the commits in its WAL', async () => {
  const options = { name: uniqueName(), migrations };
  await (await openReady(options)).close();
  const worker = workersWith('none', 'noWasm');
  const writer = await openReady({ ...options, worker });
  await writer.execute(`INSERT INTO t VALUES ('in the WAL')`);
  worker.kill();
  await expect.poll(() => writer.getStatus().state).toBe('failed');
  await vi.waitFor(() => overwritePool(options.name, 'Damage'), PATIENCE_MS);

  const db = openForTest(options);
  await expectCode(db.ready, 'SQLITE_NOTADB');
  const mended = new Blob(['SQLite', (await db.export()).slice(6)]);
  expect(await column(await openMemory({ seed: () => mended }), VALUES)).toEqual([
    'old',
    'in the WAL',
  ]);
});
