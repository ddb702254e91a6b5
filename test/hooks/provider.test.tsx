import { keepPreviousData } from '@tanstack/react-query';
import { render, renderHook, screen } from '@testing-library/react';
import { lazy, StrictMode, Suspense } from 'react';
import {
  DatabaseProvider,
  useDatabase,
  useDatabaseStatus,
  useMutation,
  useQuery,
  type Database,
} from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { textOf } from './rendering.js';

const holding = (title: string) => [`CREATE TABLE t AS SELECT '${title}' AS title`];

function Show({ seen, onDatabase }: { seen?: string[]; onDatabase?: (db: Database) => void }) {
  const text = textOf(useQuery('SELECT * FROM t', [], { placeholderData: keepPreviousData }));
  const { state } = useDatabaseStatus();
  const db = useDatabase();
  seen?.push(text);
  onDatabase?.(db);
  return <p>{`${state} ${text}`}</p>;
}

test('under StrictMode it opens one database, and closes it after unmounting', async () => {
  const migration = vi.fn((tx) => tx.executeScript(holding('a')[0]));
  const databases = new Set<Database>();
  const app = () => (
    <StrictMode>
      <DatabaseProvider storage="memory" migrations={[migration]}>
        <Show onDatabase={(db) => databases.add(db)} />
      </DatabaseProvider>
    </StrictMode>
  );
  const { rerender, unmount } = render(app());
  await screen.findByText('ready a');
  rerender(app());
  expect(migration).toHaveBeenCalledOnce();
  expect(databases.size).toBe(1);
  unmount();
  await expect.poll(() => [...databases][0]!.getStatus().state).toBe('closed');
});

test('a provider that unmounts behind a fallback closes its database', async () => {
  let db!: Database;
  const Never = lazy(() => new Promise<never>(() => {}));
  const app = (isSuspended: boolean) => (
    <Suspense>
      <DatabaseProvider storage="memory" migrations={holding('a')}>
        <Show onDatabase={(given) => (db = given)} />
        {isSuspended && <Never />}
      </DatabaseProvider>
    </Suspense>
  );
  const { rerender, unmount } = render(app(false));
  await screen.findByText('ready a');
  rerender(app(true));
  unmount();
  await expect.poll(() => db.getStatus().state).toBe('closed');
});

test('two providers keep their rows apart, one inside the other too', async () => {
  render(
    <DatabaseProvider storage="memory" migrations={holding('outer')}>
      <Show />
      <DatabaseProvider storage="memory" migrations={holding('inner')}>
        <Show />
      </DatabaseProvider>
    </DatabaseProvider>,
  );
  expect(await screen.findByText('ready outer')).not.toBe(await screen.findByText('ready inner'));
});

test("when the name changes, the old database's rows never show", async () => {
  const app = (name: string, seen?: string[]) => (
    <DatabaseProvider storage="memory" name={name} migrations={holding(name)}>
      <Show seen={seen} />
    </DatabaseProvider>
  );
  const { rerender } = render(app('alice'));
  await screen.findByText('ready alice');
  const seen: string[] = [];
  rerender(app('bob', seen));
  await screen.findByText('ready bob');
  expect(seen).not.toContain('alice');
});

test('a failed open reaches every hook as its error', async () => {
  function Write() {
    const { mutate, error } = useMutation('DELETE FROM t');
    return <button onClick={() => mutate()}>{error?.code}</button>;
  }
  render(
    <DatabaseProvider storage="memory" migrations={['NONSENSE']}>
      <Show />
      <Write />
    </DatabaseProvider>,
  );
  await screen.findByText('failed MIGRATION_FAILED');
  screen.getByRole('button').click();
  expect(await screen.findByRole('button', { name: 'MIGRATION_FAILED' })).toBeDefined();
});

test('a child that suspends on a database in memory finds the same one when it is retried', async () => {
  const reads = new Map<Database, { title?: unknown; promise: Promise<unknown> }>();
  function Suspending() {
    const db = useDatabase();
    if (!reads.has(db)) {
      const promise = db
        .queryOne('SELECT title FROM t')
        .then((row) => (reads.get(db)!.title = row!.title));
      reads.set(db, { promise });
    }
    const { title, promise } = reads.get(db)!;
    if (!title) throw promise;
    return <p>{String(title)}</p>;
  }
  render(
    <StrictMode>
      <Suspense>
        <DatabaseProvider storage="memory" migrations={holding('once')}>
          <Suspending />
        </DatabaseProvider>
      </Suspense>
    </StrictMode>,
  );
  await screen.findByText('once');
  expect(reads.size).toBe(1);
});

test('a hook outside a provider names the fix', () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  expect(() => renderHook(() => useQuery('SELECT 1'))).toThrow(
    expect.objectContaining({
      code: 'NO_PROVIDER',
      message: expect.stringContaining('<DatabaseProvider>'),
    }),
  );
});
