import { act, fireEvent, waitFor } from '@testing-library/react';
import { sql as kyselySql, Kysely } from 'kysely';
import { useDraft, useMutation, useQueryOne, useUndo, type Database } from 'react-live-sqlite';
import { LiveSqliteDialect } from 'react-live-sqlite/kysely';
import { expect, test } from 'vitest';
import { column } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { blockDatabase, migrations, renderWith, type Todo } from './rendering.js';

const RENAME = 'UPDATE todos SET title = ? WHERE id = ?';
const ADD = "INSERT INTO todos (title) VALUES ('new')";

type Values = [title: string, id: number];
type Save = (values: Values, db: Database, rename: ReturnType<typeof useRename>) => unknown;

const useRename = () => useMutation<Values>(RENAME);
const byHook: Save = (values, _, rename) => rename.mutateAsync(values);

async function renderEditor(save = byHook) {
  const db = await openMemory({ migrations, history: ['todos'] });
  const seen = { isSaving: false, error: null as Error | null, undo: async () => false };
  function Editor({ id }: { id: number }) {
    const { data } = useQueryOne<Todo>('SELECT * FROM todos WHERE id = ?', [id]);
    const rename = useRename();
    const [title, setTitle, status] = useDraft(
      data?.title,
      (next) => save([next!, id], db, rename),
      { key: id },
    );
    Object.assign(seen, status, { undo: useUndo().undo });
    return <input value={title ?? ''} onChange={(event) => setTitle(event.target.value)} />;
  }
  function Add() {
    const add = useMutation(ADD);
    return <button onClick={() => void add.mutateAsync()} />;
  }
  const add = <Add />;
  const page = (id: number) => (
    <>
      <Editor id={id} />
      {add}
    </>
  );
  const { container, rerender } = renderWith(db, page(1));
  const input = container.querySelector('input')!;
  const expectShown = (value: string) => waitFor(() => expect(input.value).toBe(value));
  const titles = () => column(db, 'SELECT title FROM todos ORDER BY id');
  const press = (value: string) => fireEvent.change(input, { target: { value } });
  const saved = () => waitFor(() => expect(seen.isSaving).toBe(false));
  await expectShown('a');
  return {
    ...{ db, seen, input, expectShown, titles, press, saved },
    add: () => fireEvent.click(container.querySelector('button')!),
    show: (id: number) => rerender(page(id)),
    undo: () => act(seen.undo),
    async type(...values: string[]) {
      for (const value of values) {
        press(value);
        await saved();
        await act(titles);
      }
    },
  };
}

test.each<[string, Save]>([
  ['mutateAsync', byHook],
  ['mutate', (values, _, rename) => rename.mutate(values)],
  [
    'a hook after a read',
    (values, db, rename) => db.stats().then(() => rename.mutateAsync(values)),
  ],
  ['the database', (values, db) => db.execute(RENAME, values)],
  ['a transaction', (values, db) => db.transaction((tx) => tx.execute(RENAME, values))],
  [
    'two writes in turn',
    async (values, db) => {
      await db.execute(RENAME, values);
      await db.execute(ADD);
    },
  ],
  [
    'Kysely',
    ([title, id], db) =>
      kyselySql`UPDATE todos SET title = ${title} WHERE id = ${id}`.execute(
        new Kysely({ dialect: new LiveSqliteDialect(db) }),
      ),
  ],
])('typing that is saved through %s is one step', async (_, save) => {
  const { db, type, undo, titles, input } = await renderEditor(save);
  await db.execute(RENAME, ['before', 2]);
  await type('a1', 'a12', 'a123');
  await undo();
  expect([input.value, await titles()]).toEqual(['a', ['a', 'before']]);
});

test('a new key, or a change from outside, starts a new step', async () => {
  const { db, type, undo, show, expectShown, titles } = await renderEditor();
  await type('a1');
  show(2);
  await expectShown('b');
  await type('b1', 'b12');
  await act(() => db.execute(RENAME, ['theirs', 2], { undo: false }));
  await type('theirs1', 'theirs12');
  await undo();
  expect(await titles()).toEqual(['a1', 'theirs']);
  await undo();
  expect(await titles()).toEqual(['a1', 'theirs']);
  await undo();
  expect(await titles()).toEqual(['a', 'theirs']);
});

const PARAGRAPH = 'a paragraph that took a while to write';

test.each([
  ['cleared', 'a word', ['']],
  ['typed over', PARAGRAPH, ['x', 'xy']],
  ['cut short', PARAGRAPH, ['a write']],
])('text that was typed and then %s comes back with an undo', async (_, typed, accident) => {
  const { type, undo, expectShown } = await renderEditor();
  await type(typed, ...accident);
  await undo();
  await expectShown(typed);
  await undo();
  await expectShown('a');
});

test('Backspace and a corrected word stay in the step of the typing', async () => {
  const { type, undo, expectShown } = await renderEditor();
  await type('ax', 'a', '', 'b', 'b recieve', 'b receive');
  await undo();
  await expectShown('a');
});

test('each click of a checkbox is a step', async () => {
  const db = await openMemory({
    migrations: [...migrations, 'ALTER TABLE todos ADD done DEFAULT 0'],
    history: ['todos'],
  });
  function Done() {
    const { data } = useQueryOne<{ done: number }>('SELECT done FROM todos WHERE id = 1');
    const [done, setDone] = useDraft(!!data?.done, (next) =>
      db.execute('UPDATE todos SET done = ? WHERE id = 1', [next]),
    );
    return data && <input type="checkbox" checked={done} onChange={() => setDone(!done)} />;
  }
  const box = await renderWith(db, <Done />).findByRole('checkbox');
  const stored = () => act(() => column(db, 'SELECT done FROM todos WHERE id = 1'));
  for (const done of [1, 0, 1]) {
    fireEvent.click(box);
    await expect.poll(stored).toEqual([done]);
  }
  for (const done of [0, 1, 0]) {
    await act(db.history.undo);
    expect(await stored()).toEqual([done]);
  }
});

test.each([
  ['after it', 'green tea bags', [2, 2], [2, 2]],
  ['before it', 'my green tea', [2, 2], [5, 5]],
  ['before a selection', 'red tea', [6, 9], [4, 7]],
  ['around it', 'black tea', [2, 2], [5, 5]],
  ['at the end, where it is', 'green tea bags', [9, 9], [14, 14]],
])('the caret keeps its place when text changes %s', async (_, theirs, [from, to], expected) => {
  const { db, input, expectShown } = await renderEditor();
  await act(() => db.execute(RENAME, ['green tea', 1]));
  await expectShown('green tea');
  input.focus();
  input.setSelectionRange(from!, to!);
  await act(() => db.execute(RENAME, [theirs, 1]));
  await expectShown(theirs);
  expect([input.selectionStart, input.selectionEnd]).toEqual(expected);
});

test('an undo leaves the caret where the typing was', async () => {
  const { input, type, undo, expectShown } = await renderEditor();
  input.focus();
  await type('Hello a');
  input.setSelectionRange(6, 6);
  await undo();
  await expectShown('a');
  expect(input.selectionStart).toBe(0);
});

test('typing after an undo and a redo is a step of its own', async () => {
  const { db, type, undo, input } = await renderEditor();
  await type('a1', 'a12');
  await undo();
  await act(db.history.redo);
  await type('a123', 'a1234');
  await undo();
  expect(input.value).toBe('a12');
});

test('an undo waits for the saves that are pending, and takes them back too', async () => {
  const { db, seen, press, titles, input } = await renderEditor();
  const release = await blockDatabase(db);
  for (const value of ['a1', 'a12', 'a123']) press(value);
  await act(() => Promise.all([seen.undo(), release()]));
  expect([input.value, await titles()]).toEqual(['a', ['a', 'b']]);
  await act(db.history.redo);
  expect(input.value).toBe('a123');
});

test.each(['a hook', 'the database'])(
  'a write through %s beside a pending save is a step of its own',
  async (way) => {
    const { db, press, add, saved, undo, titles } = await renderEditor();
    const release = await blockDatabase(db);
    press('a1');
    // The next event comes in a task of its own.
    await act(() => new Promise((resolve) => setTimeout(resolve)));
    const added = way === 'a hook' ? add() : db.execute(ADD);
    await act(() => Promise.all([release(), added]));
    await saved();
    expect(await titles()).toEqual(['a1', 'b', 'new']);
    await undo();
    expect(await titles()).toEqual(['a1', 'b']);
  },
);

test('an edit that failed gives way to an undo of its own value only', async () => {
  const { db, seen, type, undo, input, expectShown } = await renderEditor((values, ...rest) =>
    values[0] === 'bad' ? Promise.reject(new Error('No.')) : byHook(values, ...rest),
  );
  await type('a1', 'bad');
  await db.execute(ADD);
  await undo();
  expect([input.value, seen.error?.message]).toEqual(['bad', 'No.']);
  await undo();
  await expectShown('a');
  expect(seen.error).toBeNull();
});

test('with undo: true, each save is a step of its own', async () => {
  const editor = await renderEditor((values, db) => db.execute(RENAME, values, { undo: true }));
  await editor.type('ab', 'abc');
  await editor.undo();
  await editor.expectShown('ab');
});
