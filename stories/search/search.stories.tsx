import type { Meta, StoryContext, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, waitFor } from 'storybook/test';
import { index, migrations } from './schema.js';
import { SearchDemo } from './search-demo.js';

export default {
  title: 'Search',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations} searchIndexes={[index]}>
      <SearchDemo />
    </DatabaseProvider>
  ),
} satisfies Meta;

export const Playground: StoryObj = {};

async function search({ canvas, userEvent }: StoryContext, text: string) {
  await userEvent.clear(canvas.getByRole('searchbox'));
  await userEvent.paste(text);
}

/** Waits until these words, and no others, are the highlighted ones. */
function expectMarks({ canvasElement }: StoryContext, words: string[]) {
  const marks = () =>
    Array.from(canvasElement.querySelectorAll('mark'), (mark) => mark.textContent.toLowerCase());
  return waitFor(() => expect([...new Set(marks())].sort()).toEqual(words));
}

export const TypingAnything: StoryObj = {
  async play(context) {
    await search(context, 'chat');
    await expectMarks(context, ['château']);

    await search(context, '"*-:(');
    await expectMarks(context, []);
    await expect(await context.canvas.findByText('No matches')).toBeVisible();

    await context.userEvent.keyboard('ott -fog*');
    await expectMarks(context, ['fog', 'otter']);
    await expect(context.canvas.queryByRole('alert')).toBeNull();
  },
};

export const AddingANote: StoryObj = {
  name: 'Adding a Note',
  async play(context) {
    const { canvas, userEvent } = context;
    await expectMarks(context, ['frost', 'heron']);
    const count = () => parseInt(canvas.getByRole('status').textContent);
    await waitFor(() => expect(count()).toBeGreaterThan(10));
    const before = count();

    await userEvent.click(canvas.getByRole('button', { name: 'Add a note with these words' }));

    await waitFor(() => expect(count()).toBe(before + 1));
    await expect(canvas.getAllByRole('listitem')[0]).toHaveTextContent('A note on heron frost New');
  },
};
