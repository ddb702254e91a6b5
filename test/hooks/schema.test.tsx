import { keepPreviousData, QueryClient, QueryErrorResetBoundary } from '@tanstack/react-query';
import { act, fireEvent, waitFor } from '@testing-library/react';
import { Suspense } from 'react';
import {
  queryOptions,
  useQuery,
  useQueryOne,
  useSuspenseQuery,
  type DatabaseError,
} from 'react-live-sqlite';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { openMemory } from '../support/targets.js';
import {
  Boundary,
  expectText,
  migrations,
  renderInApp,
  renderWith,
  silenceErrors,
  textOf,
} from './rendering.js';

const toDate = (id: number) => new Date(id);
const makers = {
  zod: () => z.object({ id: z.number().transform(toDate), title: z.string().min(1) }),
  valibot: () =>
    v.object({
      id: v.pipe(v.number(), v.transform(toDate)),
      title: v.pipe(v.string(), v.minLength(1)),
    }),
};
const shared = makers.zod();

test.each(Object.entries({ ...makers, 'one outside the render': () => shared }))(
  'rows go through a schema (%s), and unchanged ones keep their identity',
  async (_, make) => {
    const db = await openMemory({ migrations });
    const results: { id: Date; title: string }[][] = [];
    function List() {
      const result = useQuery('SELECT * FROM todos ORDER BY id DESC', [], { schema: make() });
      if (result.data && result.data !== results.at(-1)) results.push(result.data);
      return textOf(result);
    }
    const { container, rerender } = renderWith(db, <List />);
    await expectText(container, 'b,a');
    rerender(<List />);
    const before = results.at(-1)!;
    expect(results).toEqual([
      [
        { id: new Date(2), title: 'b' },
        { id: new Date(1), title: 'a' },
      ],
    ]);
    await db.execute(`INSERT INTO todos (title) VALUES ('c')`);
    await expectText(container, 'c,b,a');
    expect(results.at(-1)!.map((row) => before.indexOf(row))).toEqual([-1, 0, 1]);
  },
);

test('a schema checks each unchanged row once', async () => {
  const db = await openMemory({ migrations });
  const checked: string[] = [];
  const schema = shared.refine(({ title }) => checked.push(title));
  const List = () => textOf(useQuery('SELECT * FROM todos', [], { schema }));
  const { container } = renderWith(db, <List />);
  await expectText(container, 'a,b');
  await db.execute(`INSERT INTO todos (title) VALUES ('c')`);
  await expectText(container, 'a,b,c');
  expect(checked).toEqual(['a', 'b', 'c']);
});

test('data that is set by hand goes through the schema', async () => {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  function Ids() {
    const { data } = useQuery('SELECT * FROM todos', [], { schema: shared });
    return data?.map(({ id }) => id instanceof Date && id.getTime()).join();
  }
  const { container } = renderInApp(queryClient, db, <Ids />);
  await expectText(container, '1,2');
  const { queryKey } = queryOptions(db, 'SELECT * FROM todos');
  await act(async () =>
    queryClient.setQueryData(queryKey, (rows = []) => [...rows, { id: 9, title: 'c' }]),
  );
  expect(container.textContent).toBe('1,2,9');
});

test.each(Object.entries({ useSuspenseQuery, useQuery }))(
  '%s throws again when a boundary is reset and the row still does not fit',
  async (_, useRows) => {
    silenceErrors();
    const db = await openMemory({ migrations });
    const options = { schema: z.object({ missing: z.string() }), throwOnError: true };
    const Rows = () => typeof (useRows as typeof useQuery)('SELECT * FROM todos', [], options).data;
    // It keeps the entry, so that the reset finds the rows there.
    const Other = () => useQuery('SELECT * FROM todos').data && null;
    const { container, getByRole } = renderWith(
      db,
      <QueryErrorResetBoundary>
        {({ reset }) => (
          <Suspense>
            <Other />
            <Boundary onReset={reset}>
              <Rows />
            </Boundary>
          </Suspense>
        )}
      </QueryErrorResetBoundary>,
    );
    await expectText(container, 'INVALID_ROW');
    fireEvent.click(getByRole('button'));
    expect(container.textContent).toBe('INVALID_ROW');
  },
);

test('a row that does not fit is an error that names the column, until it is mended', async () => {
  const db = await openMemory({ migrations });
  let result!: { data: unknown; error: DatabaseError | null };
  const List = () =>
    textOf((result = { ...useQuery('SELECT * FROM todos', [], { schema: shared }) }));
  const { container } = renderWith(db, <List />);
  await expectText(container, 'a,b');
  await db.execute(`UPDATE todos SET title = '' WHERE id = 2`);
  await expectText(container, 'INVALID_ROW');
  expect(result.data).toBeUndefined();
  expect(result.error!.message).toMatch(/Row 2 .* title/);
  await db.execute(`UPDATE todos SET title = 'c' WHERE id = 2`);
  await expectText(container, 'a,c');
});

test('select, initial data, previous data and a missing row all work with a schema', async () => {
  const db = await openMemory({ migrations });
  const shown = new Set<unknown>();
  function Time({ id }: { id: number }) {
    const { data } = useQueryOne('SELECT * FROM todos WHERE id = ?', [id], {
      schema: shared,
      select: (row) => row?.id.getTime() ?? 'none',
      placeholderData: keepPreviousData,
      initialData: id === 1 ? { id: new Date(7), title: '' } : undefined,
    });
    shown.add(data);
    return null;
  }
  const { rerender } = renderWith(db, <Time id={1} />);
  await waitFor(() => expect([...shown]).toEqual([7, 1]));
  rerender(<Time id={3} />);
  await waitFor(() => expect([...shown]).toEqual([7, 1, 'none']));
});

test('a schema with an async check is refused', async () => {
  const db = await openMemory({ migrations });
  const schema = shared.refine(async () => true);
  const List = () => textOf(useQuery('SELECT * FROM todos', [], { schema }));
  await expectText(renderWith(db, <List />).container, 'INVALID_ARGUMENT');
});
