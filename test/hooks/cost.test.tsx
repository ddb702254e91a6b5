import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { render, waitFor } from '@testing-library/react';
import { memo } from 'react';
import { DatabaseProvider, useQuery } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { column, numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { migrations, renderWith, type Todo } from './rendering.js';

test('an insert at the top of 5,000 rows renders one row', async () => {
  const db = await openMemory({
    migrations: [...migrations, `${numbers(4_998)} INSERT INTO todos (title) SELECT i FROM n`],
  });
  const rendered = new Set<number>();
  const Item = memo(function Item({ todo }: { todo: Todo }) {
    rendered.add(todo.id);
    return null;
  });
  const List = () =>
    useQuery<Todo>('SELECT *, zeroblob(2) AS blob FROM todos ORDER BY id').data?.map((todo) => (
      <Item key={todo.id} todo={todo} />
    ));
  renderWith(db, <List />);
  await waitFor(() => expect(rendered.size).toBe(5_000));
  rendered.clear();
  await db.execute(`INSERT INTO todos VALUES (0, 'top')`);
  await waitFor(() => expect([...rendered]).toEqual([0]));
});

const CYCLES = rounds(3_000, 10_000);

test(
  'thousands of cycles of mount, write and unmount leave nothing behind',
  { timeout: 120_000 },
  async () => {
    const db = await openMemory({ migrations });
    const queryClient = new QueryClient();
    const Probe = ({ n }: { n: number }) =>
      useQuery(`SELECT title, ${n} FROM todos WHERE id = 1`).data && null;
    const app = (first?: number) => (
      <QueryClientProvider client={queryClient}>
        <DatabaseProvider database={db}>
          {first !== undefined &&
            Array.from({ length: 20 }, (_, i) => <Probe key={first + i} n={first + i} />)}
        </DatabaseProvider>
      </QueryClientProvider>
    );
    const { rerender } = render(app());
    let warm;
    for (let n = 0; n < CYCLES; n += 20) {
      rerender(app(n));
      await Promise.all(
        Array.from({ length: 20 }, (_, i) =>
          db.execute(`UPDATE todos SET title = ${n + i} WHERE id = 1`),
        ),
      );
      await new Promise((resolve) => setTimeout(resolve)); // Entries are released a task later.
      if (n === 1_000) warm = await db.stats();
    }
    rerender(app());
    await expect
      .poll(() => db.stats())
      .toMatchObject({
        liveQueries: 0,
        trackedTables: [],
        heapBytes: warm!.heapBytes,
        statementCache: { size: 200 },
      });
    expect(await column(db, 'SELECT count(*) FROM sqlite_temp_schema')).toEqual([0]);
    expect(queryClient.getQueryCache().getAll()).toEqual([]);
  },
);
