import { act, renderHook } from '@testing-library/react';
import {
  DatabaseProvider,
  sql,
  useMutation,
  useTransaction,
  type Database,
  type WriteOptions,
} from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';
import './rendering.js';

const INSERT = 'INSERT INTO t VALUES (?)';
const insert = (id: number) => sql`INSERT INTO t VALUES (${id})`;
const open = () => openMemory({ migrations: ['CREATE TABLE t (id PRIMARY KEY)'], history: ['t'] });
const idsOf = (db: Database) => column(db, 'SELECT id FROM t ORDER BY id');

async function mutateOnce(db: Database, useWrite: () => { mutateAsync(): Promise<unknown> }) {
  const { result } = renderHook(useWrite, {
    wrapper: ({ children }) => <DatabaseProvider database={db}>{children}</DatabaseProvider>,
  });
  await act(() => result.current.mutateAsync());
}

test.each<[string, (db: Database, id: number, options: WriteOptions) => Promise<unknown>]>([
  ['execute', (db, id, options) => db.execute(INSERT, [id], options)],
  ['execute of a template', (db, id, options) => db.execute(insert(id), options)],
  ['prepare', async (db, id, options) => (await db.prepare(INSERT)).execute([id], options)],
  ['executeMany', (db, id, options) => db.executeMany(INSERT, [[id]], options)],
  ['batch', (db, id, options) => db.batch([insert(id)], options)],
  ['executeScript', (db, id, options) => db.executeScript(`INSERT INTO t VALUES (${id})`, options)],
  ['transaction', (db, id, options) => db.transaction((tx) => tx.execute(insert(id)), options)],
  [
    'useMutation',
    (db, id, options) => mutateOnce(db, () => useMutation(() => insert(id), options)),
  ],
  [
    'useMutation of a list',
    (db, id, options) => mutateOnce(db, () => useMutation(() => [insert(id)], options)),
  ],
  [
    'useTransaction',
    (db, id, options) =>
      mutateOnce(db, () => useTransaction((tx) => tx.execute(insert(id)), options)),
  ],
])('%s joins a step, stays out of undo, and refuses any other value', async (_, write) => {
  const [warnings, db] = [collectWarnings(), await open()];
  await write(db, 1, {});
  await write(db, 2, { undo: 'pair' });
  await write(db, 3, { undo: false });
  await write(db, 4, { undo: 'pair' });
  for (const undo of [null, 0])
    await expectCode(write(db, 5, { undo } as never), 'INVALID_ARGUMENT', /undo must be/);
  await db.history.undo();
  expect([await idsOf(db), warnings]).toEqual([[1, 3], []]);
});

test('it means nothing on a read, or inside a transaction', async () => {
  const db = await open();
  const options: WriteOptions = { undo: false };
  expect(await db.query(sql`SELECT 1 AS one`, options)).toEqual([{ one: 1 }]);
  await db.transaction((tx) => tx.execute(insert(1), options));
  expect([await db.history.undo(), await idsOf(db)]).toEqual([true, []]);
});

test('a parameter may be named undo', async () => {
  const db = await open();
  await db.execute({ sql: 'INSERT INTO t VALUES (:undo)' }, { undo: 'a' });
  expect(await idsOf(db)).toEqual(['a']);
});
