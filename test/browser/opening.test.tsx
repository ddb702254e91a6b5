import { cleanup, render, screen } from '@testing-library/react';
import { Suspense, lazy } from 'react';
import {
  DatabaseProvider,
  deleteDatabase,
  useQuery,
  type DatabaseOptions,
} from 'react-live-sqlite';
import { afterEach, expect, test, vi } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openForTest, openReady, uniqueName } from '../support/targets.js';
import { workersWith } from '../support/workers.js';

afterEach(cleanup);

const create = `CREATE TABLE t (v); INSERT INTO t VALUES ('kept')`;

async function stored(options: DatabaseOptions = {}) {
  const name = uniqueName();
  await (await openReady({ name, migrations: [create], ...options })).close();
  return name;
}

async function expectIntact(name: string) {
  const db = await openReady({ name });
  expect(await column(db, 'SELECT v FROM t')).toEqual(['kept']);
  expect(await column(db, 'PRAGMA user_version')).toEqual([1]);
  await db.close();
}

test('a stored database is on OPFS, fully durable, and gets only the new migrations', async () => {
  const name = await stored();
  const db = await openReady({ name, migrations: [create, `INSERT INTO t VALUES ('new')`] });
  expect(db.getStatus()).toEqual({
    state: 'ready',
    storage: 'opfs',
    role: 'leader',
    error: undefined,
  });
  expect(await column(db, 'SELECT v FROM t')).toEqual(['kept', 'new']);
  expect(
    await db.queryOne('SELECT * FROM pragma_journal_mode, pragma_locking_mode, pragma_synchronous'),
  ).toEqual({ journal_mode: 'wal', locking_mode: 'exclusive', synchronous: 2 });
});

test('a failed migration is rolled back', async () => {
  const name = await stored();
  await expectCode(
    openReady({ name, migrations: [create, 'DELETE FROM t; NONSENSE'] }),
    'MIGRATION_FAILED',
  );
  await expectIntact(name);
});

test('a database that is newer than the code is refused, untouched', async () => {
  const name = await stored();
  await expectCode(openReady({ name, migrations: [] }), 'DATABASE_TOO_NEW');
  await expectIntact(name);
});

test('a readOnly client does not migrate a database that holds data', async () => {
  const name = await stored();
  await expectCode(
    openReady({ name, readOnly: true, migrations: [create, 'DELETE FROM t'] }),
    'READ_ONLY',
  );
  await expectIntact(name);
});

test.each([
  ['is missing', () => new Worker('/no-such-worker.js', { type: 'module' }), /did not load/],
  [
    'throws',
    () => new Worker(new URL('./broken.worker.ts', import.meta.url), { type: 'module' }),
    /on purpose/,
  ],
  ['cannot be made', () => new Worker('http://['), /worker failed/],
  ['has no .wasm file', workersWith('noWasm'), /sqlite3\.wasm/],
])('a worker that %s fails every call, and leaves the data', async (_, worker, message) => {
  const name = await stored();
  const db = openForTest({ name, worker });
  await expectCode(db.execute('DELETE FROM t'), 'WORKER_FAILED', message);
  expect(db.getStatus().state).toBe('failed');
  await expectIntact(name);
});

test('deleteDatabase removes one database, and nothing else', async () => {
  const [doomed, spared] = [await stored(), await stored()];
  await deleteDatabase(doomed);
  await deleteDatabase(doomed);
  expect(await column(await openReady({ name: doomed }), 'PRAGMA user_version')).toEqual([0]);
  await expectIntact(spared);
});

test('a provider that is remounted, as by hot reload, or whose child suspends, keeps its worker', async () => {
  const name = uniqueName();
  const worker = vi.fn(
    () => new Worker(new URL('../../worker/main.ts', import.meta.url), { type: 'module' }),
  );
  const Show = () => <p>{String(useQuery('SELECT v FROM t').data?.[0]?.v)}</p>;
  const Late = lazy(async () => ({ default: Show }));
  const app = (key: number) => (
    <Suspense>
      <DatabaseProvider key={key} name={name} migrations={[create]} worker={worker}>
        <Late />
      </DatabaseProvider>
    </Suspense>
  );
  const { rerender, unmount } = render(app(1));
  await screen.findByText('kept');
  rerender(app(2));
  await screen.findByText('kept');
  expect(worker).toHaveBeenCalledOnce();
  unmount();
});
