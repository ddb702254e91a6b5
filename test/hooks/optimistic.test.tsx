import { QueryClient } from '@tanstack/react-query';
import { act } from '@testing-library/react';
import { queryOptions, useMutation, useQuery, type UseMutationOptions } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { deferred } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import {
  expectLiveQueries,
  expectText,
  migrations,
  renderInApp,
  textOf,
  type Todo,
} from './rendering.js';

const ALL = 'SELECT * FROM todos ORDER BY id';

/** A list whose `add` shows its row at once, and then waits at a gate before it writes. */
async function setUp(more: UseMutationOptions<unknown, [string | null]> = {}) {
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  const { queryKey } = queryOptions<Todo>(db, ALL);
  const gates: ReturnType<typeof deferred<void>>[] = [];
  const shown: string[] = [];
  let mutation!: ReturnType<typeof useAdd>;
  const useAdd = () =>
    useMutation<[string | null]>('INSERT INTO todos (title) VALUES (?)', {
      async onMutate([title], { client }) {
        await client.cancelQueries({ queryKey });
        const before = client.getQueryData(queryKey);
        client.setQueryData(queryKey, (rows = []) => [...rows, { id: 0, title: `${title}?` }]);
        gates.push(deferred());
        await gates.at(-1)!.promise;
        return before;
      },
      ...more,
    });
  function List() {
    mutation = useAdd();
    const text = textOf(useQuery(ALL));
    if (text !== shown.at(-1)) shown.push(text);
    return text;
  }
  const { container } = renderInApp(queryClient, db, <List />);
  await expectText(container, 'a,b');
  const add = (title: string | null, callbacks?: Parameters<typeof mutation.mutate>[1]) =>
    mutation.mutateAsync([title], callbacks).catch(() => {});
  return { db, queryClient, queryKey, container, gates, shown, add };
}

test('no other commit or refetch takes optimistic data away before its write ends', async () => {
  const { db, queryClient, container, gates, shown, add } = await setUp();
  const adding = add('c');
  await expectText(container, 'a,b,c?');
  await act(() => db.execute('DELETE FROM todos WHERE id = 1'));
  await act(() => queryClient.invalidateQueries());
  await act(() => (gates[0]!.resolve(), adding));
  expect(shown).toEqual(['pending', 'a,b', 'a,b,c?', 'b,c']);
});

test('an entry that mounts during the write keeps its optimistic data', async () => {
  const db = await openMemory({ migrations });
  const gate = deferred();
  const List = () => textOf(useQuery(ALL));
  function Add() {
    const { mutate, isIdle } = useMutation(`INSERT INTO todos (title) VALUES ('c')`, {
      onMutate(_, { client }) {
        client.setQueryData(queryOptions(db, ALL).queryKey, [{ title: 'c?' }]);
        return gate.promise;
      },
    });
    return <button onClick={() => mutate()}>{!isIdle && <List />}</button>;
  }
  const { container, getByRole } = renderInApp(new QueryClient(), db, <Add />);
  getByRole('button').click();
  await expectLiveQueries(db, 1);
  await act(() => db.query('SELECT 1'));
  expect(container.textContent).toBe('c?');
  gate.resolve();
  await expectText(container, 'a,b,c');
});

test('a write that fails rolls back to the live result, with no onError', async () => {
  const { container, gates, add } = await setUp();
  const adding = add(null);
  await expectText(container, 'a,b,null?');
  await act(() => (gates[0]!.resolve(), adding));
  expect(container.textContent).toBe('a,b');
});

test('a snapshot that a callback puts back never hides a later commit', async () => {
  let restore = (_: unknown) => {};
  const { db, queryClient, queryKey, container, gates, shown, add } = await setUp({
    onError: (_error, _variables, before) => restore(before),
  });
  restore = (before) => void queryClient.setQueryData(queryKey, before as Todo[]);
  const adding = add(null, { onError: (_error, _variables, before) => restore(before) });
  await expectText(container, 'a,b,null?');
  await db.execute('DELETE FROM todos WHERE id = 1');
  await act(() => (gates[0]!.resolve(), adding));
  expect(shown.slice(2)).toEqual(['a,b,null?', 'b']);
});

test('of two writes, the first does not take away the data of the second', async () => {
  const { container, gates, shown, add } = await setUp();
  const adding = [add('c'), add('d')];
  await expectText(container, 'a,b,c?,d?');
  await act(() => (gates[0]!.resolve(), adding[0]));
  await act(() => (gates[1]!.resolve(), adding[1]));
  expect(shown.slice(-2)).toEqual(['a,b,c?,d?', 'a,b,c,d']);
});

test('onSuccess finds the stored rows', async () => {
  let seen: unknown;
  const { queryKey, container, gates, add } = await setUp({
    onSuccess: (_data, _variables, _before, { client }) => (seen = client.getQueryData(queryKey)),
  });
  const adding = add('c');
  await expectText(container, 'a,b,c?');
  await act(() => (gates[0]!.resolve(), adding));
  expect((seen as Todo[]).at(-1)).toEqual({ id: 3, title: 'c' });
});

test('an onMutate that throws leaves nothing behind, in a mounted entry or any other', async () => {
  const { db, queryClient, queryKey, container, add } = await setUp({
    onMutate(_, { client }) {
      client.setQueryData(queryKey, []);
      client.setQueryData(unmounted, [{ id: 0 }]);
      throw new Error('no');
    },
  });
  const unmounted = queryOptions(db, 'SELECT id FROM todos').queryKey;
  await act(() => add('c'));
  expect([container.textContent, queryClient.getQueryData(unmounted)]).toEqual(['a,b', undefined]);
});

test('what is set outside a mutation lasts until the result next changes', async () => {
  const { db, queryClient, queryKey, container } = await setUp();
  queryClient.setQueryData(queryKey, [{ id: 9, title: 'x' }]);
  await expectText(container, 'x');
  await db.execute(`UPDATE todos SET title = 'B' WHERE id = 2`);
  await expectText(container, 'a,B');
});
