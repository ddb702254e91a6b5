import { act, fireEvent, renderHook, waitFor } from '@testing-library/react';
import { StrictMode, useLayoutEffect } from 'react';
import { sql, useDraft, useLiveQuery, useMutation, useQueryOne } from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { column } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { blockDatabase, migrations, renderWith, type Todo } from './rendering.js';

/** A draft whose live value and saves the test moves by hand. */
function renderDraft<T>(value: T, key: unknown = 1) {
  const saves: { next: T; key: unknown; resolve(): void; reject(error?: Error): void }[] = [];
  const shown: T[] = [];
  const { result, rerender, unmount } = renderHook(
    ({ value, key }) => {
      const [draft, set, status] = useDraft(
        value,
        (next) =>
          new Promise<void>((resolve, reject) => saves.push({ next, key, resolve, reject })),
        { key },
      );
      useLayoutEffect(() => void (shown.at(-1) === draft || shown.push(draft)));
      return { draft, set, ...status };
    },
    { initialProps: { value, key }, wrapper: StrictMode },
  );
  return {
    result,
    shown,
    unmount,
    saved: () => saves.map(({ key, next }) => `${key} ${next}`),
    give: (value: T, key: unknown = 1) => rerender({ value, key }),
    type: (...values: T[]) => values.forEach((next) => act(() => result.current.set(next))),
    finish: () => act(async () => saves.at(-1)!.resolve()),
    fail: (error?: Error) => act(async () => saves.at(-1)!.reject(error)),
  };
}

function spyOnErrors() {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  return logged;
}

test('it saves one value at a time, and shows no older one while the live value lags', async () => {
  const { result, type, finish, give, saved, shown } = renderDraft('');
  type('a', 'ab', 'abc');
  expect([result.current.isSaving, saved()]).toEqual([true, ['1 a']]);
  await finish();
  await finish();
  expect([result.current.isSaving, saved()]).toEqual([false, ['1 a', '1 abc']]);
  for (const live of ['a', 'abc', 'theirs']) give(live);
  expect(shown).toEqual(['', 'a', 'ab', 'abc', 'theirs']);
});

test('an edit that is undone does not come back with its late row', async () => {
  const { type, finish, give, shown } = renderDraft('x');
  type('xy', 'x');
  await finish();
  await finish();
  for (const live of ['xy', 'x', 'theirs']) give(live);
  expect(shown).toEqual(['x', 'xy', 'x', 'theirs']);
});

test('it follows a save that normalises the value, or leaves it as it was', async () => {
  const { result, type, finish, give, shown } = renderDraft('');
  type('a', 'ab');
  await finish();
  await finish();
  give('A');
  give('AB');
  expect(shown).toEqual(['', 'a', 'ab', 'AB']);
  type('AB ');
  await finish();
  expect(result.current.draft).toBe('AB ');
  await waitFor(() => expect(result.current.draft).toBe('AB'));
});

test('a failed edit stays with its error, and an earlier failure stops nothing', async () => {
  const { result, type, fail, finish, give, saved } = renderDraft('');
  type('a', 'ab');
  await fail(new Error('first'));
  expect(result.current).toMatchObject({ isSaving: true, error: null });
  await fail(new Error('second'));
  give('theirs');
  expect(result.current).toMatchObject({ draft: 'ab', error: { message: 'second' } });
  type('abc');
  give('abc');
  await finish();
  expect(result.current).toMatchObject({ draft: 'abc', isSaving: false, error: null });
  expect(saved()).toEqual(['1 a', '1 ab', '1 abc']);
});

test('save may throw at once or return nothing, and an error that nothing reads is logged', async () => {
  const logged = spyOnErrors();
  const save = vi.fn((next: number) => {
    if (next > 1) throw new Error('too many');
  });
  const { result } = renderHook(() => useDraft<number>(0, save));
  await act(async () => result.current[1]((count) => count + 1));
  await act(async () => result.current[1]((count) => count + 1));
  await waitFor(() => expect(logged).toHaveBeenCalledOnce());
  expect(save.mock.calls).toEqual([[1], [2]]);
  expect([result.current[0], result.current[2].error?.message]).toEqual([2, 'too many']);
});

test('a new key starts afresh, and the old one finds its draft while that is unsaved', async () => {
  const { result, type, finish, give, saved } = renderDraft<string | undefined>('one');
  type('one!', 'one!!');
  give('two', 2);
  expect(result.current).toMatchObject({ draft: 'two', isSaving: false });
  await finish();
  give(undefined);
  expect(result.current).toMatchObject({ draft: 'one!!', isSaving: true });
  type('one!!!');
  expect(saved()).toEqual(['1 one!', '1 one!!']);
  await finish();
  expect(saved()).toEqual(['1 one!', '1 one!!', '1 one!!!']);
});

test('a failed edit is tried again at unmount, and a failure after that is logged', async () => {
  const logged = spyOnErrors();
  const { type, fail, unmount, saved } = renderDraft('');
  type('a');
  await fail();
  unmount();
  expect([saved(), logged.mock.calls]).toEqual([['1 a', '1 a'], []]);
  const error = new Error('full');
  await fail(error);
  expect(logged).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('useDraft'), error);
});

test('values and keys are compared by content', async () => {
  const { result, type, finish, give } = renderDraft(['a'], ['todos', 1]);
  type(['a', 'b']);
  await finish();
  give(['a'], ['todos', 1]);
  expect(result.current.draft).toEqual(['a', 'b']);
  give(['a', 'b'], ['todos', 1]);
  give([], ['todos', 1]);
  expect(result.current.draft).toEqual([]);
});

function Title({ id }: { id: number }) {
  const { data } = useQueryOne<Todo>(sql`SELECT * FROM todos WHERE id = ${id}`);
  const rename = useMutation(
    (title: string) => sql`UPDATE todos SET title = ${title} WHERE id = ${id}`,
  );
  const [title, setTitle] = useDraft(data?.title ?? '', rename.mutateAsync, { key: id });
  return <input value={title} onChange={(event) => setTitle(event.target.value)} />;
}

test('behind a slow transaction, each row gets its own last edit, after an unmount too', async () => {
  const db = await openMemory({ migrations });
  const { container, rerender, unmount } = renderWith(db, <Title id={1} />);
  const input = container.querySelector('input')!;
  const type = (value: string) => {
    fireEvent.change(input, { target: { value } });
    expect(input.value).toBe(value);
  };
  await waitFor(() => expect(input.value).toBe('a'));
  await db.execute(`UPDATE todos SET title = 'theirs' WHERE id = 1`);
  await waitFor(() => expect(input.value).toBe('theirs'));
  const unblock = await blockDatabase(db);
  ['o', 'on', 'one'].forEach(type);
  rerender(<Title id={2} />);
  ['t', 'tw', 'two'].forEach(type);
  unmount();
  await unblock();
  await expect.poll(() => column(db, 'SELECT title FROM todos')).toEqual(['one', 'two']);
});

test('a saved edit stays for as long as the database holds up its row', async () => {
  const db = await openMemory({ migrations });
  const shown = new Array<string>();
  let blocked: ReturnType<typeof blockDatabase> | undefined;
  function Late() {
    const { data } = useLiveQuery('late', async (tx) => {
      const todo = await tx.queryOne<Todo>('SELECT title FROM todos');
      await blocked;
      // A statement that is new with each title, and so has to wait for the database.
      return tx.queryOne<Todo>(sql`SELECT ${todo!.title} AS title`);
    });
    const [title, setTitle] = useDraft(data?.title, (next) => {
      const written = db.execute('UPDATE todos SET title = ?', [next!]);
      blocked = blockDatabase(db);
      return written;
    });
    useLayoutEffect(() => void (title && shown.at(-1) !== title && shown.push(title)));
    return <button onClick={() => setTitle('mine')}>{data?.title}</button>;
  }
  const { findByText } = renderWith(db, <Late />);
  fireEvent.click(await findByText('a'));
  const unblock = await blocked!;
  // Longer than a draft waits for a row when the database is idle.
  await new Promise((resolve) => setTimeout(resolve, 700));
  await unblock();
  await findByText('mine');
  expect(shown).toEqual(['a', 'mine']);
});
