import { keepPreviousData, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { cleanup, render, screen } from '@testing-library/react';
import { StrictMode, Suspense, useEffect, useState, type ReactNode } from 'react';
import {
  DatabaseProvider,
  deleteDatabase,
  useDatabase,
  useDatabaseStatus,
  useQuery,
  useSuspenseQuery,
  type Database,
} from 'react-live-sqlite';
import { afterEach, describe, expect, test } from 'vitest';
import { sharedNames } from '../../src/contract/protocol.js';
import { isThorough } from '../support/effort.js';
import { PATIENCE_MS } from '../support/patience.js';
import { column, deferred, expectCode } from '../support/results.js';
import { openForTest, openMemory, openReady, uniqueName } from '../support/targets.js';
import { watching } from '../support/watching.js';

afterEach(cleanup);

const migrations = ['CREATE TABLE t (v)'];
const patiently = { timeout: PATIENCE_MS };
const SECRET = `INSERT INTO t VALUES ('secret')`;

/** What the children of one provider were given. */
class Seen {
  db!: Database;
  readonly texts: string[] = [];

  readonly Show = () => {
    const { data, error } = useQuery('SELECT v FROM t', [], { placeholderData: keepPreviousData });
    const text = `${useDatabaseStatus().state} ${error?.code ?? data?.map(({ v }) => v).join('+')};`;
    this.db = useDatabase();
    this.texts.push(text);
    return <p>{text}</p>;
  };

  shows(text: string) {
    return expect.poll(() => this.texts.at(-1), patiently).toBe(text);
  }
}

const wrappers = {
  alone: () => (children: ReactNode) => children,
  "under StrictMode and the application's QueryClient": () => {
    const queryClient = new QueryClient();
    return (children: ReactNode) => (
      <StrictMode>
        <QueryClientProvider client={queryClient}>{children}</QueryClientProvider>
      </StrictMode>
    );
  },
};

const ORDERS = [
  'delete, mount',
  'close, delete, mount',
  'delete, close, mount',
  'start closing, start deleting, mount',
  'start deleting, mount',
  'unmount, delete, mount',
  'close, unmount, delete, mount',
  'delete, unmount, mount',
];

describe.each(Object.entries(wrappers))('a provider %s', (title, createWrapper) => {
  // StrictMode and a cache that outlives the provider make the harder case, which gets every order.
  const orders = isThorough || title !== 'alone' ? ORDERS : ORDERS.slice(0, 1);

  test.each(orders)('opens a new, empty database after: %s', async (order) => {
    const name = uniqueName();
    const wrap = createWrapper();
    const [before, beside, after] = [new Seen(), new Seen(), new Seen()];
    const provider = (key: string, { Show }: Seen) => (
      <DatabaseProvider key={key} name={name} migrations={migrations}>
        <Show />
      </DatabaseProvider>
    );
    // The second provider stays mounted, and so keeps the old client.
    const { rerender } = render(wrap([provider('before', before), provider('beside', beside)]));
    await before.db.execute(SECRET);
    await before.shows('ready secret;');

    const steps: Record<string, () => unknown> = {
      close: () => before.db.close(),
      delete: () => deleteDatabase(name),
      'start closing': () => void before.db.close(),
      'start deleting': () => void deleteDatabase(name),
      unmount: () => rerender(wrap([])),
      mount: () => {
        const kept = order.includes('unmount') ? [] : [provider('beside', beside)];
        rerender(wrap([provider('after', after), ...kept]));
      },
    };
    for (const step of order.split(', ')) {
      const done = steps[step]!();
      if (done instanceof Promise) await done;
    }
    await after.shows('ready ;');
    await after.db.execute(`INSERT INTO t VALUES ('new')`);
    await after.shows('ready new;');
    expect(after.texts.join()).not.toContain('secret');
  });

  test.each(['closed and deleted', 'deleted'])(
    'shows no row of a database that it is given, once that is %s',
    async (fate) => {
      const name = uniqueName();
      const wrap = createWrapper();
      const db = await openReady({ name, migrations });
      await db.execute(SECRET);
      const app = (key: number, { Show }: Seen, database = db) =>
        wrap(
          <DatabaseProvider key={key} database={database}>
            <Show />
          </DatabaseProvider>,
        );
      const [before, after, next] = [new Seen(), new Seen(), new Seen()];
      const { rerender } = render(app(1, before));
      await before.shows('ready secret;');
      if (fate !== 'deleted') await db.close();
      await deleteDatabase(name);
      rerender(app(2, after));
      await after.shows(`closed ${fate === 'deleted' ? 'DATABASE_DELETED' : 'DATABASE_CLOSED'};`);
      rerender(app(2, next, openForTest({ name, migrations })));
      await next.shows('ready ;');
      expect([after.texts, next.texts].join()).not.toContain('secret');
    },
  );
});

test('a new provider whose child suspends gets the new database', async () => {
  const name = uniqueName();
  let db!: Database;
  function Count() {
    db = useDatabase();
    return <p>{useSuspenseQuery('SELECT v FROM t').data.length} rows</p>;
  }
  const app = (key: number) => (
    <Suspense key={key}>
      <DatabaseProvider name={name} migrations={migrations}>
        <Count />
      </DatabaseProvider>
    </Suspense>
  );
  const { rerender } = render(app(1));
  await db.execute(SECRET);
  await screen.findByText('1 rows', {}, patiently);
  const deleting = deleteDatabase(name);
  rerender(app(2));
  expect(screen.queryByText('1 rows')).toBeNull();
  await deleting;
  await screen.findByText('0 rows', {}, patiently);
});

test('a provider that gets a new key on DATABASE_DELETED starts afresh each time', async () => {
  const name = uniqueName();
  let db!: Database;
  function Count() {
    db = useDatabase();
    return <p>{useSuspenseQuery('SELECT v FROM t').data.length} rows</p>;
  }
  function UntilDeleted({ onDeleted }: { onDeleted: () => void }) {
    const isDeleted = useDatabaseStatus().error?.code === 'DATABASE_DELETED';
    useEffect(() => {
      if (isDeleted) onDeleted();
    });
    return isDeleted ? null : <Count />;
  }
  function Notes() {
    const [key, setKey] = useState(0);
    return (
      <DatabaseProvider key={key} name={name} migrations={migrations}>
        <UntilDeleted onDeleted={() => setKey(key + 1)} />
      </DatabaseProvider>
    );
  }
  render(
    <Suspense>
      <Notes />
    </Suspense>,
    { wrapper: StrictMode },
  );
  for (let round = 0; round < 2; round++) {
    await db.execute(SECRET);
    await screen.findByText('1 rows', {}, patiently);
    await deleteDatabase(name);
    await screen.findByText('0 rows', {}, patiently);
  }
});

test('a new key opens again after a failure, while the old provider still holds its client', async () => {
  const name = uniqueName();
  const app = (key: number, { Show }: Seen, migration: string) => (
    <DatabaseProvider key={key} name={name} migrations={[migration]}>
      <Show />
    </DatabaseProvider>
  );
  const [before, after] = [new Seen(), new Seen()];
  const { rerender } = render(app(1, before, 'NONSENSE'));
  await before.shows('failed MIGRATION_FAILED;');
  rerender(app(2, after, migrations[0]!));
  await after.shows('ready ;');
});

test('retry after a deletion opens a new database, in which hooks and live queries go on', async () => {
  const name = uniqueName();
  const seen = new Seen();
  render(
    <DatabaseProvider name={name} migrations={migrations}>
      <seen.Show />
    </DatabaseProvider>,
  );
  await seen.db.execute(SECRET);
  const live = await watching(seen.db, 'SELECT v FROM t');
  await deleteDatabase(name);
  await seen.shows('closed DATABASE_DELETED;');
  await seen.db.retry();
  await seen.db.execute(`INSERT INTO t VALUES ('new')`);
  expect(live.now).toEqual([{ v: 'new' }]);
  await seen.shows('ready new;');
});

test('retry rejects where it cannot open the database', async () => {
  const name = uniqueName();
  for (const db of [await openMemory(), await openReady({ name })]) {
    await db.retry();
    const closing = db.close();
    await expectCode(db.retry(), 'DATABASE_CLOSED', /openDatabase/);
    await closing;
    await expectCode(db.retry(), 'DATABASE_CLOSED');
  }
  const db = await openReady({ name });
  const deleting = deleteDatabase(name);
  await expectCode(db.retry(), 'DATABASE_DELETED');
  await deleting;
});

test('what was under way, or still waiting for the open, ends with the deletion', async () => {
  const name = uniqueName();
  const db = await openReady({ name, migrations });
  const written = deferred<unknown>();
  const transaction = db.transaction(async (tx) => {
    written.resolve(await tx.execute(SECRET));
    await deferred().promise;
  });
  await written.promise;
  const calls = [
    transaction,
    db.execute(SECRET),
    openForTest({ name, migrations }).execute(SECRET),
  ];
  await Promise.all([
    ...calls.map((call) => expectCode(call, 'DATABASE_DELETED')),
    deleteDatabase(name),
    deleteDatabase(name),
  ]);
  expect(await column(await openReady({ name, migrations }), 'SELECT v FROM t')).toEqual([]);
});

test('behind a tab that does not let go, nothing is deleted, and the others go on', async () => {
  const name = uniqueName();
  const db = await openReady({ name, migrations });
  await db.execute(SECRET);
  await navigator.locks.request(sharedNames(name).openLock, { mode: 'shared' }, () =>
    expectCode(deleteDatabase(name), 'LEADER_UNRESPONSIVE'),
  );
  await db.retry();
  expect(db.getStatus()).toMatchObject({ state: 'ready', error: undefined });
  expect(await column(db, 'SELECT v FROM t')).toEqual(['secret']);
});
