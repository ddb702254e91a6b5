import { deleteDatabase, type Database } from 'react-live-sqlite/core';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { isThorough } from '../support/effort.js';
import { column, expectCode } from '../support/results.js';
import { KEY, OTHER_KEY, outcomeOf, under } from '../support/secrets.js';
import {
  fileEndingIn,
  isWordStored,
  readStored,
  storedDigest,
  writeStored,
} from '../support/stored-data.js';
import { ENCRYPTED, openForTest, openReady, uniqueName } from '../support/targets.js';
import { watchedWorkers } from '../support/watched-workers.js';
import { watching } from '../support/watching.js';
import { workersWith } from '../support/workers.js';

const migrations = ['CREATE TABLE t (v)'];
const add = (db: Database, v: string) => db.execute('INSERT INTO t VALUES (?)', [v]);
const values = (db: Database) => column(db, 'SELECT v FROM t');

// Each open that fails is logged.
beforeEach(() => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => logged.mockRestore();
});

async function expectAllRefused(db: Database, code: string) {
  const calls = {
    ready: () => db.ready,
    write: () => add(db, 'refused'),
    export: () => db.export(),
    import: () => db.import(new Blob(['CREATE TABLE other (a);'])),
    reset: () => db.reset(),
    changeEncryption: () => db.changeEncryption(null),
    retry: () => db.retry(),
  };
  for (const [name, call] of Object.entries(calls))
    expect([name, await outcomeOf(call())]).toEqual([name, code]);
}

describe.each(['opfs', 'indexeddb'] as const)('on %s', (storage) => {
  const newDatabase = () => ({ name: uniqueName(), storage, migrations });

  const roles = isThorough ? ['leader', 'follower'] : [storage === 'opfs' ? 'leader' : 'follower'];

  describe.each(roles)('as %s', (role) => {
    async function stored(secret: object) {
      const options = newDatabase();
      const owner = await openReady({ ...options, ...secret });
      await add(owner, 'kept');
      if (role === 'leader') {
        // As after a crash: on OPFS, the row is only in the WAL.
        const left = await readStored(options.name);
        await owner.close();
        await writeStored(options.name, left);
      }
      return { options, before: await storedDigest(options.name) };
    }

    test('a wrong or missing key is refused by every call, and changes no stored byte', async () => {
      const { options, before } = await stored(ENCRYPTED);
      for (const secret of [null, OTHER_KEY])
        await expectAllRefused(openForTest({ ...options, ...under(secret) }), 'WRONG_KEY');
      expect(await storedDigest(options.name)).toBe(before);
      expect(console.error).not.toHaveBeenCalled();
      const db = await openReady({ ...options, ...ENCRYPTED });
      expect([db.getStatus().role, await values(db)]).toEqual([role, ['kept']]);
    });

    test('a key for a plain database is refused, and the error names changeEncryption', async () => {
      const { options, before } = await stored({});
      const db = openForTest({ ...options, ...ENCRYPTED });
      await expectCode(db.ready, 'STORAGE_MISMATCH', /changeEncryption/);
      await expectAllRefused(db, 'STORAGE_MISMATCH');
      expect(await storedDigest(options.name)).toBe(before);
      expect(await values(await openReady(options))).toEqual(['kept']);
    });
  });

  test('of clients that open at once, only those with the key get in', async () => {
    const options = newDatabase();
    await (await openReady({ ...options, ...ENCRYPTED })).close();
    const clients = [OTHER_KEY, KEY, null, KEY].map((secret) =>
      openForTest({ ...options, ...under(secret) }),
    );
    const outcomes = await Promise.all(clients.map((db, at) => outcomeOf(add(db, `${at}`))));
    expect(outcomes).toEqual(['WRONG_KEY', 'ok', 'WRONG_KEY', 'ok']);
    expect((await values(clients[1]!)).sort()).toEqual(['1', '3']);
  });

  test('writes and live queries go on when the worker dies, and when the leader closes', async () => {
    const [options, worker] = [{ ...newDatabase(), ...ENCRYPTED }, workersWith('none')];
    const clients = [await openReady({ ...options, worker })];
    while (clients.length < 3) clients.push(await openReady(options));
    const [, second, third] = clients as [Database, Database, Database];
    const live = await watching(third, 'SELECT group_concat(v) AS v FROM t');
    const underWay = add(third, 'a');
    worker.kill();
    await Promise.all([underWay, add(third, 'b')]);
    expect(second.getStatus().role).toBe('leader');
    await Promise.all([add(third, 'c'), second.close(), add(third, 'd')]);
    await expect.poll(() => live.now).toEqual([{ v: 'a,b,c,d' }]);
    expect(live.errors).toEqual([]);
  });

  test('deleteDatabase needs no key, and the name is then free for any', async () => {
    const options = newDatabase();
    const db = await openReady({ ...options, ...ENCRYPTED });
    await add(db, 'gone');
    await deleteDatabase(options.name);
    await expectCode(values(db), 'DATABASE_DELETED');
    await db.retry();
    expect(await values(db)).toEqual([]);
    await expectCode(openReady(options), 'WRONG_KEY');
    await deleteDatabase(options.name);
    expect(await values(await openReady(options))).toEqual([]);
  });

  test('a changed byte is damage, and an import mends it under the same key', async () => {
    const options = { ...newDatabase(), ...ENCRYPTED };
    const first = await openReady(options);
    await add(first, 'x'.repeat(100_000));
    await first.close();
    const data = await readStored(options.name);
    const bytes = storage === 'opfs' ? fileEndingIn(data, '.db') : data.blocks.at(-3)!;
    bytes[bytes.length - (storage === 'opfs' ? 20_000 : 100)]! ^= 1;
    await writeStored(options.name, data);

    const db = openForTest(options);
    await expectCode(values(db), 'SQLITE_CORRUPT');
    await db.import(
      new Blob([`${migrations[0]}; INSERT INTO t VALUES ('a backup'); PRAGMA user_version = 1;`]),
    );
    await db.close();
    expect(await isWordStored(options.name, 'a backup')).toBe(false);
    expect(await values(await openReady(options))).toEqual(['a backup']);
  });
});

test("a changed byte in OPFS's WAL ends recovery, and the commits before it stay", async () => {
  const options = { name: uniqueName(), storage: 'opfs' as const, migrations, ...ENCRYPTED };
  const first = await openReady(options);
  await add(first, 'a');
  const afterA = fileEndingIn(await readStored(options.name), '.db-wal').length;
  for (const v of ['b', 'c']) await add(first, v);
  const data = await readStored(options.name);
  await first.close();
  fileEndingIn(data, '.db-wal')[afterA + 5_000]! ^= 1;
  await writeStored(options.name, data);
  const db = await openReady(options);
  await add(db, 'next');
  expect(await column(db, 'SELECT v FROM t, pragma_integrity_check')).toEqual(['a', 'next']);
});

test('memory takes the option, and a change of it', async () => {
  const db = await openReady({ storage: 'memory', migrations, ...ENCRYPTED });
  await add(db, 'kept');
  for (const secret of [OTHER_KEY, null, KEY]) await db.changeEncryption(secret);
  expect(await values(db)).toEqual(['kept']);
});

test('no secret is broadcast, stored, logged, or put in an error', async () => {
  const [passphrase, keyText] = ['a horse, correctly stapled', 'thirty-two bytes, all printable!'];
  const key = new TextEncoder().encode(keyText);
  const hex = Array.from(key, (byte) => byte.toString(16)).join('');
  const words = [passphrase, keyText, hex, key.join(), btoa(keyText)];
  const textOf = (value: unknown): string => {
    if (value instanceof Uint8Array || value instanceof ArrayBuffer)
      return new TextDecoder().decode(value);
    if (!value || typeof value !== 'object') return String(value);
    return Reflect.ownKeys(value)
      .map((property) => textOf(Reflect.get(value, property)))
      .join();
  };
  const spies = [
    vi.spyOn(BroadcastChannel.prototype, 'postMessage'),
    ...(['log', 'info', 'warn', 'error'] as const).map((level) => vi.spyOn(console, level)),
  ];
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  const worker = watchedWorkers({ words });
  const options = { name: uniqueName(), migrations, worker };
  const told: unknown[] = [];
  const fail = (call: Promise<unknown>) =>
    call.then(expect.unreachable as never, (error) => told.push(error));

  await openReady({ ...options, encryption: { key } });
  const follower = await openReady({ ...options, encryption: { key } });
  follower.onStatus((status) => told.push(status));
  await fail(openReady({ ...options, encryption: { passphrase } }));
  await fail(follower.changeEncryption({ passphrase, key } as never));
  await follower.changeEncryption({ passphrase });
  await fail(openReady({ ...options, encryption: { key } }));
  await follower.close();
  await fail(openReady({ ...options, encryption: { key } }));

  const text = [
    textOf([told, spies.map(({ mock }) => mock.calls)]),
    JSON.stringify([localStorage, sessionStorage, await navigator.locks.query()]),
  ].join();
  expect(['proof', 'WRONG_KEY'].filter((word) => text.includes(word))).toHaveLength(2);
  expect(words.filter((word) => text.includes(word))).toEqual([]);
  expect(await isWordStored(options.name, ...words)).toBe(false);
  expect([...worker.sightings]).toEqual([]);
});
