// The hooks as forms use them: state changes in the same event as `mutate`.

import { MutationCache, QueryClient } from '@tanstack/react-query';
import { act, fireEvent } from '@testing-library/react';
import { useEffect, useLayoutEffect, useState } from 'react';
import {
  sql,
  useExport,
  useImport,
  useMutation,
  useTransaction,
  useTransfer,
  type Database,
} from 'react-live-sqlite';
import { describe, expect, test } from 'vitest';
import { column, deferred } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { renderInApp } from './rendering.js';

const migrations = ['CREATE TABLE t (v)'];
const insert = (value: string) => sql`INSERT INTO t VALUES (${value})`;
const values = (db: Database) => column(db, 'SELECT v FROM t ORDER BY rowid');

type Options = { onMutate?: () => unknown; scope?: { id: string } };
type UseAdd = (draft: string, options: Options) => { mutateAsync(): Promise<unknown> };

const hooks = {
  useStatement: (draft, options) => useMutation(() => insert(draft), options),
  useStatements: (draft, options) => useMutation(() => [insert(draft)], options),
  useText: (draft, options) => useMutation<void>(`INSERT INTO t VALUES ('${draft}')`, options),
  useWork: (draft, options) => useTransaction((tx) => tx.execute(insert(draft)), options),
  useProgress: (draft, options) => useTransfer((db) => db.execute(insert(draft)), options),
} satisfies Record<string, UseAdd>;

/** A form that saves its draft and clears it. */
async function renderForm(useAdd: UseAdd, options: Options, queryClient = new QueryClient()) {
  const db = await openMemory({ migrations });
  const calls: Promise<unknown>[] = [];
  function Form() {
    const [draft, setDraft] = useState('');
    const add = useAdd(draft, options);
    const submit = () => (calls.push(add.mutateAsync()), setDraft(''));
    return (
      <input value={draft} onChange={(event) => setDraft(event.target.value)} onKeyDown={submit} />
    );
  }
  const { container, unmount } = renderInApp(queryClient, db, <Form />);
  const enter = (value: string) => {
    fireEvent.change(container.firstChild!, { target: { value } });
    fireEvent.keyDown(container.firstChild!);
  };
  return { enter, unmount, saved: () => Promise.all(calls).then(() => values(db)) };
}

describe.each<[string, UseAdd]>(Object.entries(hooks))('a form with %s', (_, useAdd) => {
  test.each(['nothing', 'onMutate', 'the MutationCache', 'a scope'])(
    'saves each draft as it was, when held up by %s',
    async (holder) => {
      const gate = deferred();
      const onMutate = () => gate.promise;
      const mutationCache = new MutationCache(holder === 'the MutationCache' ? { onMutate } : {});
      const options =
        { onMutate: { onMutate }, 'a scope': { scope: { id: 'form' } } }[holder] ?? {};
      const form = await renderForm(useAdd, options, new QueryClient({ mutationCache }));
      for (const draft of ['a', 'b', 'c']) form.enter(draft);
      gate.resolve();
      expect(await form.saved()).toEqual(['a', 'b', 'c']);
    },
  );

  test('saves its draft though it has unmounted meanwhile', async () => {
    const gate = deferred();
    const form = await renderForm(useAdd, { onMutate: () => gate.promise });
    form.enter('a');
    form.unmount();
    gate.resolve();
    expect(await form.saved()).toEqual(['a']);
  });
});

/** Renders a hook of a number, which `next` raises. */
async function renderCounting<T>(useHook: (count: number) => T, queryClient = new QueryClient()) {
  const db = await openMemory({ migrations });
  const results: T[] = [];
  function Counter({ count }: { count: number }) {
    results.push(useHook(count));
    return null;
  }
  let count = 0;
  const { rerender } = renderInApp(queryClient, db, <Counter count={count} />);
  return { db, first: results[0]!, results, next: () => rerender(<Counter count={++count} />) };
}

test('a memoised mutate uses the latest render, and onSuccess is still the latest', async () => {
  const heard: unknown[] = [];
  const mutationCache = new MutationCache({ onMutate: async () => {} });
  const { db, first, results, next } = await renderCounting(
    (count) =>
      useMutation((label: string) => insert(label + count), {
        onMutate: (label) => void heard.push(['onMutate', label, count]),
        onSuccess: (_, label) => void heard.push(['onSuccess', label, count]),
      }),
    new QueryClient({ mutationCache }),
  );
  next();
  const done = first.mutateAsync('v');
  next();
  await act(() => done);
  expect(await values(db)).toEqual(['v1']);
  expect(heard).toEqual([
    ['onMutate', 'v', 1],
    ['onSuccess', 'v', 2],
  ]);
  expect(results.at(-1)).toMatchObject({ variables: 'v', mutate: first.mutate });
});

test('a call stays in its queue when the scope changes', async () => {
  const { db, first, next } = await renderCounting((count) =>
    useMutation(() => insert(`${count}`), { scope: { id: `row ${count}` } }),
  );
  const calls = [first.mutateAsync(), first.mutateAsync()];
  next();
  await Promise.all(calls);
  expect(await values(db)).toEqual(['0', '0']);
});

test.each([
  ['an effect', useEffect],
  ['a layout effect', useLayoutEffect],
])("%s of a child's uses the render that it follows", async (_, useAnEffect) => {
  const db = await openMemory({ migrations });
  const calls: Promise<unknown>[] = [];
  function Child({ id, save }: { id: number; save: () => Promise<unknown> }) {
    useAnEffect(() => void (id > 0 && calls.push(save())), [id, save]);
    return null;
  }
  function Parent({ id }: { id: number }) {
    return <Child id={id} save={useMutation(() => insert(`${id}`)).mutateAsync} />;
  }
  const { rerender } = renderInApp(new QueryClient(), db, <Parent id={0} />);
  for (const id of [1, 2, 0]) rerender(<Parent id={id} />);
  await Promise.all(calls);
  expect(await values(db)).toEqual(['1', '2']);
});

test('an export, an import and a transaction keep the options of their call', async () => {
  const { first, next } = await renderCounting((count) => ({
    save: useExport({ gzip: count === 0 }),
    load: useImport({ check: () => count === 1 }),
    work: useTransaction(() => 'done', { timeoutMs: count === 2 ? 10_000 : -1 }),
  }));
  const saving = first.save.mutateAsync();
  next();
  const file = await saving;
  expect(file.type).toBe('application/gzip');
  const loading = first.load.mutateAsync(file);
  next();
  await loading;
  const working = first.work.mutateAsync();
  next();
  expect(await working).toBe('done');
});
