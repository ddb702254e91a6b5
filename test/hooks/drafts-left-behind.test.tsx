import { act, render, waitFor } from '@testing-library/react';
import {
  DatabaseProvider,
  sql,
  useDatabase,
  useDraft,
  useMutation,
  type Database,
} from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { column, deferred } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { blockDatabase } from './rendering.js';

const migrations = [
  "CREATE TABLE t (id INTEGER PRIMARY KEY, title); INSERT INTO t VALUES (1, ''), (2, '')",
];
const TITLES = 'SELECT title FROM t ORDER BY id';

/** An editor whose save waits for `before` first, and whose statement takes the id from its render. */
function createEditor(before: () => unknown = () => {}) {
  const editor = {
    set: (_: string) => {},
    ended: [] as string[],
    type: (...values: string[]) => values.forEach((value) => act(() => editor.set(value))),
    Title({ id }: { id: number }) {
      const rename = useMutation(
        (title: string) => sql`UPDATE t SET title = ${title} WHERE id = ${id}`,
      );
      const save = async (next: string) => {
        await before();
        await rename.mutateAsync(next);
        editor.ended.push(next);
      };
      editor.set = useDraft<string>('', save, { key: id })[1];
      return null;
    },
  };
  return editor;
}

async function renderBlocked({ Title }: ReturnType<typeof createEditor>) {
  const db = await openMemory({ migrations });
  const page = (id: number, key: string) => (
    <DatabaseProvider database={db}>
      <Title key={key} id={id} />
    </DatabaseProvider>
  );
  const { rerender } = render(page(1, 'first'));
  const unblock = await blockDatabase(db);
  return { db, unblock, show: (id: number, key = 'first') => rerender(page(id, key)) };
}

test('a save that awaits something first still writes to the row that it was typed in', async () => {
  const editor = createEditor();
  const { db, show, unblock } = await renderBlocked(editor);
  editor.type('a', 'ab');
  show(2);
  await unblock();
  await waitFor(() => expect(editor.ended).toEqual(['a', 'ab']));
  expect(await column(db, TITLES)).toEqual(['ab', '']);
});

test('the draft of a screen that was left does not overwrite what is typed after coming back', async () => {
  const editor = createEditor();
  const { db, show, unblock } = await renderBlocked(editor);
  editor.type('a', 'ab');
  show(1, 'second');
  editor.type('newest');
  await unblock();
  await waitFor(() => expect(editor.ended).toHaveLength(3));
  expect(await column(db, TITLES)).toEqual(['newest', '']);
});

test('a provider that unmounts keeps its database open until the last edit is saved', async () => {
  const slow = deferred();
  const editor = createEditor(() => slow.promise);
  const dbs: Database[] = [];
  const Note = ({ at }: { at: number }) => ((dbs[at] = useDatabase()), null);
  const { unmount } = render(
    <>
      <DatabaseProvider storage="memory" migrations={migrations}>
        <Note at={0} />
        <editor.Title id={1} />
      </DatabaseProvider>
      <DatabaseProvider storage="memory">
        <Note at={1} />
      </DatabaseProvider>
    </>,
  );
  editor.type('a', 'ab');
  unmount();
  // The other shows that the time for closing has come.
  await waitFor(() => expect(dbs[1]!.getStatus().state).toBe('closed'));
  slow.resolve();
  await waitFor(() => expect(dbs[0]!.getStatus().state).toBe('closed'));
  expect(editor.ended).toEqual(['a', 'ab']);
});
