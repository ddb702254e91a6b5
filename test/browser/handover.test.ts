import {
  deleteDatabase,
  type Database,
  type DatabaseOptions,
  type Transaction,
} from 'react-live-sqlite/core';
import { describe, expect, test, vi } from 'vitest';
import { PATIENCE_MS } from '../support/patience.js';
import { PROTOCOL, sharedNames } from '../../src/contract/protocol.js';
import { column, deferred, expectCode, numbers } from '../support/results.js';
import { openForTest, openReady, uniqueName } from '../support/targets.js';
import { changesOf, watching } from '../support/watching.js';
import { workersWith } from '../support/workers.js';

const migrations = ['CREATE TABLE log (id INTEGER PRIMARY KEY, v UNIQUE); CREATE TABLE doom (x)'];
const values = (db: Database) => column(db, 'SELECT v FROM log ORDER BY id');
const add = (v: unknown) => `INSERT INTO log (v) VALUES ('${v}')`;
const DOOM = 'INSERT INTO doom VALUES (1)';
const patiently = { timeout: PATIENCE_MS };

async function openPair(
  leaderOptions: DatabaseOptions = {},
  followerOptions: DatabaseOptions = {},
) {
  const name = uniqueName();
  const leader = await openReady({ name, migrations, ...leaderOptions });
  const follower = await openReady({ name, migrations, ...followerOptions });
  return { name, leader, follower };
}

describe.each(['opfs', 'indexeddb'] as const)(
  'a worker that dies right after a commit (%s)',
  (storage) => {
    test('each write resolves with its true result, in order, and is applied once', async () => {
      const { follower } = await openPair({ storage, worker: workersWith('diesAfterCommit') });
      const live = await watching(follower, 'SELECT count(*) AS n FROM log');
      changesOf(follower, ['doom']);
      const order: number[] = [];
      const results = await Promise.allSettled(
        [
          follower.execute(`${add('a')} RETURNING id, x'00ff' AS blob, 9007199254740993 AS big`),
          follower.execute(add('a')),
          follower.executeMany('INSERT INTO log (v) VALUES (?)', [['b'], ['c']]),
          follower.batch([`DELETE FROM log WHERE v = 'a'`, DOOM]),
          follower.executeScript(add('d')),
        ].map((write, index) => write.finally(() => order.push(index))),
      );
      expect(live.now).toEqual([{ n: 3 }]);
      expect(results).toMatchObject([
        { value: { rows: [{ id: 1, blob: new Uint8Array([0, 255]), big: 9007199254740993n }] } },
        { reason: { code: 'SQLITE_CONSTRAINT_UNIQUE' } },
        { value: { changes: 2, lastInsertRowId: 3 } },
        { value: [{ changes: 1 }, { changes: 1 }] },
        { status: 'fulfilled' },
      ]);
      expect(order).toEqual([0, 1, 2, 3, 4]);
      expect(follower.getStatus().role).toBe('leader');
      expect(await values(follower)).toEqual(['b', 'c', 'd']);
      expect(await column(follower, 'SELECT count(*) FROM doom')).toEqual([1]);
    });

    test('a transaction whose commit was not heard of resolves, and its table listeners are told', async () => {
      const worker = workersWith('diesAfterCommit', 'none');
      const db = await openReady({ name: uniqueName(), storage, migrations, worker });
      const reports = changesOf(db, ['doom']);
      expect(await db.transaction((tx) => tx.execute(DOOM).then(() => 'done'))).toBe('done');
      expect(reports).toEqual([['doom']]);
      expect(worker.started).toHaveLength(2);
      expect(await column(db, 'SELECT count(*) FROM doom')).toEqual([1]);
    });
  },
);

test('a follower starts no worker until it has to lead, and its live rows keep their identity', async () => {
  const worker = workersWith('none');
  const { leader, follower } = await openPair({}, { worker });
  const live = await watching(follower, 'SELECT * FROM log');
  await leader.execute(add('a'));
  await expect.poll(() => live.now).toHaveLength(1);
  expect([follower.getStatus().role, worker.started.length]).toEqual(['follower', 0]);

  await leader.close();
  await follower.execute(add('b'));
  expect([follower.getStatus().role, worker.started.length]).toEqual(['leader', 1]);
  expect(live.results.map((rows) => rows.length)).toEqual([0, 1, 2]);
  expect(live.results[2]![0]).toBe(live.results[1]![0]);
});

test('an open transaction and an open cursor are lost with the leader, under a code of their own', async () => {
  const worker = workersWith('none');
  const { follower } = await openPair({ worker });
  const rows = follower.iterate(`${numbers(10_000)} SELECT i FROM n`);
  await rows.next();
  const stuck = follower.transaction(async (tx) => {
    await tx.execute(add('never'));
    worker.kill();
    await deferred().promise;
  });
  await expectCode(stuck, 'LEADER_CHANGED');
  await expectCode(Array.fromAsync(rows), 'LEADER_CHANGED');
  expect(await values(follower)).toEqual([]);
});

test('a migration that a handover cuts off runs again, and is applied once', async () => {
  const worker = workersWith('none');
  const step = vi.fn(async (tx: Transaction) => {
    await tx.execute(`INSERT INTO log (v) VALUES (random())`);
    if (step.mock.calls.length === 1) worker.kill();
    await tx.query('SELECT 1');
  });
  const db = await openReady({ name: uniqueName(), worker, migrations: [...migrations, step] });
  expect([step.mock.calls.length, (await values(db)).length]).toEqual([2, 1]);
});

test('a call that keeps killing the worker is given up, and those around it go through', async () => {
  const db = await openReady({
    name: uniqueName(),
    migrations,
    worker: workersWith('diesOfPoison'),
  });
  const [before, poison, after] = [
    db.execute(add('a')),
    db.execute(add('POISON')),
    db.execute(add('b')),
  ];
  await expectCode(poison, 'WORKER_FAILED', /given up.*changed nothing/);
  await Promise.all([before, after]);
  expect(await values(db)).toEqual(['a', 'b']);
});

test('a worker that is killed before it has started is replaced', async () => {
  const worker = workersWith('none');
  const db = openForTest({ name: uniqueName(), migrations, worker });
  await expect.poll(() => worker.started.length, { interval: 1 }).toBe(1);
  worker.kill();
  expect(await db.execute(add('a'))).toMatchObject({ changes: 1 });
});

test('the record of requests stays small, and cannot be written to', async () => {
  const { name, leader } = await openPair();
  for (let visitor = 0; visitor < 10; visitor++) {
    const db = await openReady({ name });
    for (let n = 0; n < 5; n++) await db.execute(DOOM);
    await db.close();
  }
  const size = async () => {
    await leader.execute(DOOM);
    return column(leader, 'SELECT count(*) FROM sqlitelive_requests');
  };
  await expect.poll(size).toEqual([1]);
  await expectCode(leader.execute('DROP TABLE sqlitelive_requests'), 'STATEMENT_REFUSED');
  const tables = `SELECT name FROM sqlite_schema WHERE name NOT LIKE 'sqlite_%' ORDER BY name`;
  expect(await column(leader, tables)).toEqual(['doom', 'log']);
});

test("a client's options hold for it alone, whoever leads", async () => {
  const { leader, follower } = await openPair(
    { readOnly: true, maxResultBytes: 1 },
    { durability: 'relaxed' },
  );
  await follower.execute(add('a'));
  expect(await values(follower)).toEqual(['a']);
  await expectCode(leader.execute(add('b')), 'READ_ONLY');
  await expectCode(values(leader), 'RESULT_TOO_LARGE');
  const synchronous = (db: Database) => db.transaction((tx) => column(tx, 'PRAGMA synchronous'));
  expect(await synchronous(follower)).toEqual([1]);
  expect(await synchronous(await openReady({ name: uniqueName() }))).toEqual([2]);
});

test('new code migrates once and takes the lead, and old code reads on but cannot write', async () => {
  const { name, leader, follower } = await openPair();
  const live = await watching(leader, 'SELECT v FROM log');
  const step = vi.fn((tx) => tx.execute(add('migrated')));
  const newer = { name, migrations: [...migrations, step] };
  const [first, second] = await Promise.all([openReady(newer), openReady(newer)]);
  expect(step).toHaveBeenCalledOnce();
  expect([first, second].map((db) => db.getStatus().role).sort()).toEqual(['follower', 'leader']);
  for (const old of [leader, follower]) {
    await expect
      .poll(old.getStatus, patiently)
      .toMatchObject({ state: 'outdated', role: 'follower' });
    await expectCode(old.execute(add('old')), 'DATABASE_OUTDATED', /Reload/);
  }
  await expect.poll(() => live.now).toEqual([{ v: 'migrated' }]);
  await expectCode(openReady({ name, migrations }), 'DATABASE_TOO_NEW');

  await Promise.all([first.close(), second.close()]);
  expect(await values(leader)).toEqual(['migrated']);
  await expectCode(leader.execute(add('old')), 'DATABASE_OUTDATED');
  expect((await openReady(newer)).getStatus().role).toBe('leader');
});

test("new code's failed migration leaves old code working", async () => {
  const { name, leader } = await openPair();
  await expectCode(
    openReady({ name, migrations: [...migrations, 'NONSENSE'] }),
    'MIGRATION_FAILED',
  );
  await leader.execute(add('a'));
  expect(leader.getStatus().state).toBe('ready');
});

test('new code does not hang behind a page that never makes way', async () => {
  const name = uniqueName();
  await openReady({ name, migrations, worker: workersWith('neverYields') });
  await expectCode(openReady({ name, migrations: [...migrations, ''] }), 'LEADER_UNRESPONSIVE');
});

test('a table listener that was just starting hears of a write that a handover hid', async () => {
  const db = await openReady({ name: uniqueName(), migrations, worker: workersWith('none') });
  const reports = changesOf(db, ['log']);
  const writing = db.execute(add('a'));
  await Promise.resolve(); // Both are sent now.
  // The worker gets time to commit, while this page can hear nothing.
  for (const end = performance.now() + 300; performance.now() < end;);
  document.dispatchEvent(new Event('freeze'));
  document.dispatchEvent(new Event('resume'));
  await writing;
  expect(reports).toContainEqual(['log']);
});

test('a leader makes way for a newer protocol, and is then outdated', async () => {
  const name = uniqueName();
  const db = await openReady({ name });
  const names = sharedNames(name);
  const channel = new BroadcastChannel(names.channel);
  const protocol = PROTOCOL + 1;
  channel.onmessage = ({ data }) =>
    data.type === 'leader' && channel.postMessage({ type: 'join', protocol, worker: data.worker });
  const leading = navigator.locks.request(names.leaderLock, async () => {
    channel.postMessage({ type: 'leader', protocol, worker: 'newer' });
    await expect.poll(() => db.getStatus().state).toBe('outdated');
  });
  channel.postMessage({ type: 'seek' });
  await leading;
  channel.close();
  await expectCode(db.query('SELECT 1'), 'DATABASE_OUTDATED');
});

test('deleting closes every client first, and one that opens meanwhile gets a new database', async () => {
  const { name, leader, follower } = await openPair();
  await leader.execute(add('a'));
  const live = await watching(follower, 'SELECT * FROM log');
  const deleting = deleteDatabase(name);
  const next = openForTest({ name, migrations });
  await deleting;
  for (const db of [leader, follower]) {
    expect(db.getStatus()).toMatchObject({ state: 'closed', error: { code: 'DATABASE_DELETED' } });
    await expectCode(db.execute(add('b')), 'DATABASE_DELETED');
  }
  expect(live.errors).toMatchObject([{ code: 'DATABASE_DELETED' }]);
  expect(await values(next)).toEqual([]);
});
