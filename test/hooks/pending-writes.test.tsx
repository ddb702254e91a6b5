import { useMutationState } from '@tanstack/react-query';
import { waitFor } from '@testing-library/react';
import { startTransition, useLayoutEffect, useOptimistic, useState } from 'react';
import { sql, useImport, useMutation, useQuery, useTransaction } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';
import { blockDatabase, expectText, migrations, renderWith, type Todo } from './rendering.js';

const insert = (title: string) => sql`INSERT INTO todos (title) VALUES (${title})`;

interface Adding {
  start(): void;
  shown: unknown[];
}

/** Gives each list that was committed, from the start of a write until it shows `last`. */
async function listsUntil(last: string, useAdding: (titles: string[]) => Adding) {
  const db = await openMemory({ migrations });
  const lists: string[] = [];
  const latest = {} as Adding;
  function List() {
    const { data = [] } = useQuery<Todo>('SELECT * FROM todos');
    const adding = useAdding(data.map(({ title }) => title));
    const text = adding.shown.filter(Boolean).join();
    useLayoutEffect(() => {
      Object.assign(latest, adding);
      if (lists.at(-1) !== text) lists.push(text);
    });
    return text;
  }
  const { container } = renderWith(db, <List />);
  await expectText(container, 'a,b');
  lists.length = 0;
  const unblock = await blockDatabase(db);
  latest.start();
  await waitFor(() => expect(container.textContent).toContain('?'));
  await unblock();
  await expectText(container, last);
  return lists.filter((list) => list !== 'a,b');
}

const pending = (write: { isPending: boolean; variables: unknown }) =>
  write.isPending && `${write.variables}?`;

const writes = {
  'a statement': function useAdd() {
    return useMutation(insert);
  },
  'a batch': function useAdd() {
    return useMutation((title: string) => [insert(title)]);
  },
  'a transaction': function useAdd() {
    return useTransaction((tx, title: string) => tx.execute(insert(title)));
  },
  'a write with callbacks': function useAdd() {
    const [, setCount] = useState(0);
    const count = () => setCount((last) => last + 1);
    return useMutation(insert, { onMutate: count, onSuccess: count, onSettled: count });
  },
};

test.each(Object.entries(writes))('%s is pending until its row renders', async (_, useAdd) => {
  const lists = await listsUntil('a,b,c', function useAdding(titles) {
    const add = useAdd();
    return { start: () => add.mutate('c'), shown: [...titles, pending(add)] };
  });
  expect(lists).toEqual(['a,b,c?', 'a,b,c']);
});

test('so are writes that share a commit, and begin in a transition', async () => {
  const lists = await listsUntil('a,b,c,d', function useAdding(titles) {
    const [first, second] = [useMutation(insert), useMutation((title: string) => [insert(title)])];
    return {
      start: () => startTransition(() => (first.mutate('c'), second.mutate('d'))),
      shown: [...titles, pending(first), pending(second)],
    };
  });
  expect(new Set(lists.map((list) => list.replaceAll('?', '')))).toEqual(new Set(['a,b,c,d']));
});

test('so is an import', async () => {
  const other = await openMemory({ migrations });
  await other.execute(insert('c'));
  const file = await other.export();
  const lists = await listsUntil('a,b,c', function useAdding(titles) {
    const load = useImport();
    return { start: () => load.mutate(file), shown: [...titles, load.isPending && 'c?'] };
  });
  expect(lists).toEqual(['a,b,c?', 'a,b,c']);
});

test('an async callback keeps a write pending, and does not hold back its row', async () => {
  await listsUntil('a,b,c,c?', function useAdding(titles) {
    const add = useMutation(insert, { onSuccess: () => new Promise(() => {}) });
    return { start: () => add.mutate('c'), shown: [...titles, pending(add)] };
  });
});

test.each([
  [false, ['a,b,c?', 'a,b,c,c?', 'a,b,c']],
  [true, ['a,b,c?', 'a,b,c']],
])('useOptimistic outlasts the row, unless it skips one that is live: %s', async (skips, seen) => {
  const lists = await listsUntil('a,b,c', function useAdding(titles) {
    const add = useMutation(insert);
    const [shown, show] = useOptimistic(titles, (all, title: string) =>
      skips && all.includes(title) ? all : [...all, `${title}?`],
    );
    const action = async () => void (show('c'), await add.mutateAsync('c'));
    return { start: () => startTransition(action), shown };
  });
  expect(lists).toEqual(seen);
});

test('useMutationState keeps step in the component that shows the rows', async () => {
  const lists = await listsUntil('a,b,c', function useAdding(titles) {
    const add = useMutation(insert);
    const waiting = useMutationState({
      filters: { status: 'pending' },
      select: ({ state }) => `${state.variables}?`,
    });
    return { start: () => add.mutate('c'), shown: [...titles, ...waiting] };
  });
  expect(lists).toEqual(['a,b,c?', 'a,b,c']);
});
