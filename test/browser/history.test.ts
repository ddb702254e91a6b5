import type { DatabaseOptions } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { openSiteDatabase, removeRecord } from '../../src/contract/stored/site-database.js';
import { storageIdOf } from '../../src/contract/stored/storage-id.js';
import { addNote, NOTES, openDevice, recording, TABLES, titles } from '../support/devices.js';
import { column, expectCode, numbers } from '../support/results.js';
import { readStored } from '../support/stored-data.js';
import { openForTest, openReady, uniqueName } from '../support/targets.js';
import { changesOf } from '../support/watching.js';
import { workersWith } from '../support/workers.js';

const recordsOf = async (name: string) => (await readStored(name)).meta;

test('each client has its own steps, through a handover, even one without the option', async () => {
  const name = uniqueName();
  const leader = await openReady({ name, migrations: [TABLES] });
  const [one, two] = [await openReady({ name, ...NOTES }), await openReady({ name, ...NOTES })];
  await one.execute(addNote('a'));
  await two.execute(addNote('b'));
  await leader.execute(addNote('c'));
  await one.execute(addNote('d'));
  await two.history.undo();
  expect([await two.history.undo(), await titles(two)]).toEqual([false, ['a', 'c', 'd']]);
  await leader.history.undo();

  await leader.close();
  await one.history.undo();
  await two.history.redo();
  expect(await titles(one)).toEqual(['a', 'b']);
  await Promise.all([one.close(), two.close()]);
  expect(await recordsOf(name)).toContainEqual(expect.objectContaining({ format: 3 }));
});

test.each(['opfs', 'indexeddb'] as const)(
  'an undo and an import whose worker dies after the commit are applied once (%s)',
  async (storage) => {
    const options = recording('CREATE TABLE doom (id TEXT PRIMARY KEY)', 'doom');
    const other = await openDevice(options);
    await other.execute(`INSERT INTO doom VALUES ('theirs')`);
    const file = await other.history.exportDelta();

    const worker = workersWith('diesAfterCommit', 'diesAfterCommit', 'none');
    const db = await openReady({ name: uniqueName(), storage, worker, ...options });
    for (const id of 'ab') await db.execute('INSERT INTO doom VALUES (?)', [id]);
    changesOf(db, ['doom']);
    expect(await db.history.undo()).toBe(true);
    expect(await db.history.importDelta(file)).toEqual({ changed: 1, unchanged: 0, conflicts: 0 });
    expect(worker.started).toHaveLength(3);
    expect(await column(db, 'SELECT id FROM doom ORDER BY id')).toEqual(['a', 'theirs']);
  },
);

test('an import whose worker dies halfway runs again, whole', async () => {
  const other = await openDevice();
  await other.execute(`${numbers(4_100)} INSERT INTO notes (id) SELECT i FROM n`);
  const worker = workersWith('none');
  const db = await openReady({ name: uniqueName(), worker, ...NOTES });
  const onProgress = ({ loaded }: { loaded: number }) => {
    if (loaded > 0 && worker.started.length === 1) worker.kill();
  };
  const result = await db.history.importDelta(await other.history.exportDelta(), { onProgress });
  expect(await column(db, 'SELECT count(*) FROM notes')).toEqual([4_100]);
  expect([result.changed, worker.started.length]).toEqual([4_100, 2]);
});

test('a record that was lost is made anew with the format that keeps earlier releases out', async () => {
  const options = { name: uniqueName(), storage: 'opfs' as const, ...NOTES };
  await (await openReady(options)).close();
  const site = await openSiteDatabase(await storageIdOf(options.name));
  await removeRecord(site).finally(() => site.close());
  await (await openReady(options)).close();
  expect(await recordsOf(options.name)).toContainEqual(expect.objectContaining({ format: 3 }));
});

test('a refused open keeps the format, and a database that fails to open is exported with its stamps', async () => {
  const name = uniqueName();
  const fail = async (options: DatabaseOptions, code: string) => {
    const db = openForTest({ name, ...NOTES, ...options });
    await expectCode(db.ready, code);
    return db;
  };
  await fail({ history: ['notes'] }, 'INVALID_ARGUMENT');
  const before = await openReady({ name, migrations: [TABLES] });
  await before.execute(addNote('a'));
  await before.close();
  expect(await recordsOf(name)).toContainEqual(expect.objectContaining({ format: 1 }));

  const db = await openReady({ name, ...NOTES });
  const file = await db.history.exportDelta();
  await db.close();
  const failed = await fail({ migrations: [TABLES, 'DELETE FROM notes'] }, 'MIGRATION_FAILED');
  const rescued = await openDevice({ history: undefined, seed: () => failed.export() });
  expect(await rescued.history.importDelta(file)).toMatchObject({ changed: 0, unchanged: 1 });
});
