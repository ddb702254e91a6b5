import { act, fireEvent, waitFor } from '@testing-library/react';
import { useDraft, useMutation, useQueryOne } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { addNote, listed, send, steadyClock, swap, twoDevices } from '../support/devices.js';
import { blockDatabase, renderWith } from './rendering.js';

async function renderEditor() {
  steadyClock();
  const [here, there] = await twoDevices();
  await here.execute(addNote('1', 'a'));
  await send(here, there);
  const seen = { shown: [] as string[], isSaving: false };
  function Editor() {
    const { data } = useQueryOne<{ title: string }>('SELECT * FROM notes');
    const rename = useMutation<[string]>('UPDATE notes SET title = ?');
    const [title = '', setTitle, { isSaving }] = useDraft(data?.title, (next) =>
      rename.mutateAsync([next!]),
    );
    seen.isSaving = isSaving;
    if (title !== seen.shown.at(-1)) seen.shown.push(title);
    return <input value={title} onChange={(event) => setTitle(event.target.value)} />;
  }
  const input = renderWith(here, <Editor />).container.querySelector('input')!;
  const expectShown = (value: string) => waitFor(() => expect(input.value).toBe(value));
  await expectShown('a');
  return {
    ...{ here, there, seen, expectShown },
    /** What the other device has written arrives while the keys are pressed, ahead of their saves. */
    async typeDuring(write: string, keys: string) {
      await there.execute(write);
      const file = await there.history.exportDelta();
      const unblock = await blockDatabase(here);
      const arrived = here.history.importDelta(file);
      for (const key of keys) fireEvent.change(input, { target: { value: input.value + key } });
      await act(() => Promise.all([unblock(), arrived]));
      await waitFor(() => expect(seen.isSaving).toBe(false));
    },
  };
}

test('a row that arrives during typing takes no key away, and a later one is shown', async () => {
  const { here, there, seen, expectShown, typeDuring } = await renderEditor();
  await typeDuring('UPDATE notes SET n = 7', 'bc');
  await typeDuring("UPDATE notes SET title = 'theirs'", 'de');
  await act(() => swap(here, there));
  expect(seen.shown).toEqual(['', 'a', 'ab', 'abc', 'abcd', 'abcde']);
  expect(await there.query('SELECT title, n FROM notes')).toEqual([{ title: 'abcde', n: 7 }]);

  await there.execute("UPDATE notes SET title = 'later'");
  await act(() => send(there, here));
  await expectShown('later');
});

test('a delete that arrives during typing lists the text that was saved', async () => {
  const { here, expectShown, typeDuring } = await renderEditor();
  await typeDuring('UPDATE notes SET n = 7', 'b');
  await typeDuring('DELETE FROM notes', 'c');
  await expectShown('');
  expect(await listed(here)).toEqual(['deleted notes 1']);
  expect((await here.history.conflicts())[0]!.row).toMatchObject({ title: 'ab' });
});
