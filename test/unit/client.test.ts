import { deleteDatabase, openDatabase, sql, type DatabaseOptions } from 'react-live-sqlite/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openForTest, openMemory } from '../support/targets.js';

test('calls that are made before it is open wait for the migrations', async () => {
  const db = openForTest({ storage: 'memory', migrations: ['CREATE TABLE t (v)'] });
  const states = [db.getStatus().state];
  db.onStatus(({ state }) => states.push(state));
  const writing = db.execute('INSERT INTO t VALUES (1)');
  await db.close();
  expect(await writing).toMatchObject({ changes: 1 });
  expect(states).toEqual(['opening', 'ready', 'closed']);
});

test('a failed open reaches ready, the status and every call', async () => {
  const db = openForTest({ storage: 'memory', migrations: ['NONSENSE'] });
  const early = db.query('SELECT 1');
  const error = await expectCode(early, 'MIGRATION_FAILED', /syntax error/);
  await expect(db.ready).rejects.toBe(error);
  await expect(db.execute('SELECT 1')).rejects.toBe(error);
  expect(db.getStatus()).toMatchObject({ state: 'failed', error });
});

test('closing before it is open hangs nothing', async () => {
  const db = openDatabase({ storage: 'memory' });
  await db.close();
  await expectCode(db.ready, 'DATABASE_CLOSED');
});

test('a database in memory is private to its client', async () => {
  await openMemory({ name: 'same', migrations: ['CREATE TABLE t (v)'] });
  expect(
    await column(await openMemory({ name: 'same' }), 'SELECT name FROM sqlite_schema'),
  ).toEqual([]);
});

test('where nothing can be stored, the error names memory', async () => {
  await expectCode(openForTest({ name: 'a' }).ready, 'STORAGE_UNAVAILABLE', /storage: 'memory'/);
  await expect(deleteDatabase('a')).resolves.toBeUndefined();
});

test('it works under fake timers', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const db = await openMemory({ migrations: ['CREATE TABLE t (v)'] });
  await db.transaction((tx) => tx.execute('INSERT INTO t VALUES (1)'));
  expect(await column(db, 'SELECT v FROM t')).toEqual([1]);
});

test.each([
  [{}, /name/],
  [{ name: 'a', storage: 'disk' }, /storage must be/],
  [{ name: 'a', durability: 'off' }, /durability/],
  [{ name: 'a', statementCacheSize: -1 }, /statementCacheSize/],
  [{ name: 'a', statementTimeoutMs: NaN }, /statementTimeoutMs/],
  [{ name: 'a', migrations: 'CREATE TABLE t (v)' }, /migrations/],
  [{ name: 'a', migrations: [undefined] }, /migrations/],
  [{ name: 'a', worker: {} }, /worker/],
])('the options %j are refused at once', (options, message) => {
  expect(() => openDatabase(options as DatabaseOptions)).toThrow(message);
});

test('sql cannot be called with a plain string', () => {
  expect(() => sql('SELECT 1' as never)).toThrow(/template tag/);
});
