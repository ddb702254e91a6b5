import { onlineManager, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { renderHook, waitFor } from '@testing-library/react';
import { StrictMode } from 'react';
import {
  DatabaseProvider,
  sql,
  useMutation,
  useTableChanges,
  useTransaction,
  type Database,
} from 'react-live-sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { migrations } from './rendering.js';

const titles = (db: Database) => column(db, 'SELECT title FROM todos ORDER BY id');

function renderHookWith<T>(db: Database, hook: () => T, queryClient = new QueryClient()) {
  return renderHook(hook, {
    wrapper: ({ children }) => (
      <StrictMode>
        <QueryClientProvider client={queryClient}>
          <DatabaseProvider database={db}>{children}</DatabaseProvider>
        </QueryClientProvider>
      </StrictMode>
    ),
  });
}

test('a mutation takes parameters, a statement or several, offline too', async () => {
  onlineManager.setOnline(false);
  onTestFinished(() => onlineManager.setOnline(true));
  const db = await openMemory({ migrations });
  const { result } = renderHookWith(db, () => ({
    add: useMutation('INSERT INTO todos (title) VALUES (?)'),
    remove: useMutation((id: number) => sql`DELETE FROM todos WHERE id = ${id}`),
    addAll: useMutation((all: (string | null)[]) =>
      all.map((title) => sql`INSERT INTO todos (title) VALUES (${title})`),
    ),
  }));
  expect(await result.current.add.mutateAsync(['c'])).toMatchObject({ lastInsertRowId: 3 });
  await result.current.remove.mutateAsync(1);
  await expectCode(result.current.addAll.mutateAsync(['x', null]), 'SQLITE_CONSTRAINT_NOTNULL');
  expect(await result.current.addAll.mutateAsync(['d', 'e'])).toHaveLength(2);
  expect(await titles(db)).toEqual(['b', 'c', 'd', 'e']);
});

test("a transaction that throws is rolled back, and the application's retries do not apply", async () => {
  const db = await openMemory({ migrations });
  let attempts = 0;
  const { result } = renderHookWith(
    db,
    () =>
      useTransaction(async (tx, title: string) => {
        attempts++;
        await tx.execute('UPDATE todos SET title = ?', [title]);
        if (title === 'bad') throw new Error('refused');
        return title;
      }),
    new QueryClient({ defaultOptions: { mutations: { retry: 3, retryDelay: 0 } } }),
  );
  result.current.mutate('bad');
  await waitFor(() => expect(result.current.error?.message).toBe('refused'));
  expect([attempts, await titles(db)]).toEqual([1, ['a', 'b']]);
  expect(await result.current.mutateAsync('good')).toBe('good');
  expect(await titles(db)).toEqual(['good', 'good']);
});

test('useTableChanges calls its latest listener once a commit, until it unmounts', async () => {
  const db = await openMemory({ migrations });
  const told: string[] = [];
  let label = 'first';
  const { rerender, unmount } = renderHookWith(db, () => {
    const rendered = label;
    useTableChanges(['todos'], ({ tables }) => told.push(`${rendered} ${tables}`));
  });
  const write = () => db.execute(`INSERT INTO todos (title) VALUES ('x')`);
  await write();
  label = 'second';
  rerender();
  await write();
  unmount();
  await write();
  expect(told).toEqual(['first todos', 'second todos']);
});
