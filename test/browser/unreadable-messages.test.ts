import type { Database } from 'react-live-sqlite/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openForTest, openReady, uniqueName } from '../support/targets.js';
import { watching } from '../support/watching.js';
import { garble, garbleChannels } from './unreadable.js';
import workerUrl from './unreadable.worker.ts?worker&url';

const migrations = ['CREATE TABLE t (v)'];
const add = (db: Database, v: string) => db.execute('INSERT INTO t VALUES (?)', [v]);
const values = (db: Database) => column(db, 'SELECT v FROM t');

/** Workers that cannot read what holds `text`: only the first of them, or all. */
function deafTo(text: string, which: 'first' | 'all') {
  let count = 0;
  return () =>
    new Worker(workerUrl, { type: 'module', name: count++ === 0 || which === 'all' ? text : '' });
}

/** Has this page miss the next messages that hold `text`, from its worker or over a channel. */
function missing(text: string, times: number) {
  const state = { left: times };
  const isUnreadable = (message: string) => message.includes(text) && state.left-- > 0;
  onTestFinished(garbleChannels(isUnreadable));
  return { state, worker: () => garble(new Worker(workerUrl, { type: 'module' }), isUnreadable) };
}

describe.each(['leader', 'follower'])('a %s', (role) => {
  async function open(worker: () => Worker) {
    const options = { name: uniqueName(), migrations, worker };
    const leader = await openReady(options);
    return role === 'leader' ? leader : openReady(options);
  }

  test('whose call the worker cannot read has it run once, and before the later ones', async () => {
    const db = await open(deafTo('LOST', 'first'));
    const writes = [];
    for (const v of ['before', 'LOST', 'after']) {
      writes.push(add(db, v));
      await Promise.resolve(); // Each is a message of its own.
    }
    await Promise.all(writes);
    expect(await values(db)).toEqual(['before', 'LOST', 'after']);
  });

  test('whose call no worker can read is told so', async () => {
    const db = await open(deafTo('LOST', 'all'));
    const [lost, other] = [add(db, 'LOST'), add(db, 'other')];
    await expectCode(lost, 'WORKER_FAILED', /changed nothing/);
    await other;
    expect(await values(db)).toEqual(['other']);
  });

  test('that cannot read an answer gets it again, with its live rows, and the write runs once', async () => {
    const { state, worker } = missing('LOST', 1);
    const db = await open(worker);
    const live = await watching(db, 'SELECT v FROM t');
    const written = await db.execute(`INSERT INTO t VALUES ('LO' || 'ST')`);
    expect(state.left).toBeLessThan(1);
    expect([written.changes, live.now]).toEqual([1, [{ v: 'LOST' }]]);
    expect(await values(db)).toEqual(['LOST']);
  });

  test('whose call cannot be sent is told so', async () => {
    const db = await open(deafTo('', 'all'));
    const { prototype } = role === 'leader' ? Worker : BroadcastChannel;
    const post = vi.spyOn(prototype, 'postMessage').mockImplementationOnce(() => {
      throw new DOMException('Out of memory.', 'DataCloneError');
    });
    onTestFinished(() => post.mockRestore());
    await expectCode(add(db, 'unsent'), 'WORKER_FAILED', /changed nothing/);
    expect(await values(db)).toEqual([]);
  });

  test('that can never read an answer is told so', async () => {
    const db = await open(missing('LOST', Infinity).worker);
    await expectCode(db.query(`SELECT 'LO' || 'ST'`), 'WORKER_FAILED');
    expect(await values(db)).toEqual([]);
  });
});

test('a follower that can never read the outcome of its write is told that it is unknown', async () => {
  const options = { name: uniqueName(), migrations };
  const leader = await openReady(options);
  missing('LOST', Infinity);
  const follower = await openReady(options);
  const write = follower.execute(`INSERT INTO t VALUES ('LO' || 'ST') RETURNING v`);
  await expectCode(write, 'OUTCOME_UNKNOWN');
  expect(await values(leader)).toEqual(['LOST']);
});

test.each(['"type":"open"', '"type":"join"'])(
  'a database opens though %s is lost',
  async (text) => {
    const db = await openReady({ name: uniqueName(), migrations, worker: deafTo(text, 'first') });
    expect(await values(db)).toEqual([]);
  },
);

test("a follower whose join the worker cannot read, or who misses the leader's word, still joins", async () => {
  const options = { name: uniqueName(), migrations, worker: deafTo('"readOnly":true', 'first') };
  await openReady(options);
  const { state } = missing('"type":"leader"', 1);
  expect(await values(openForTest({ ...options, readOnly: true }))).toEqual([]);
  expect(state.left).toBeLessThan(1);
});

test('in memory, where no worker can take over, the call is rejected', async () => {
  const db = await openReady({ storage: 'memory', migrations, worker: deafTo('LOST', 'all') });
  await expectCode(add(db, 'LOST'), 'WORKER_FAILED', /could not be read/);
});
