import type { Meta, StoryObj } from '@storybook/react-vite';
import { expect, waitFor, within } from 'storybook/test';
import { ShowSource } from './show-source.js';

// A test of the showcase itself, so it is left out of the sidebar.
export default { title: 'Source', tags: ['!dev'], render: () => <main /> } satisfies Meta;

export const Browsing: StoryObj = {
  render: () => <ShowSource title="ORMs/Drizzle" />,
  async play({ canvas, userEvent }) {
    await userEvent.click(canvas.getAllByRole('button', { name: 'Show source' }).at(-1)!);
    const dialog = within(await canvas.findByRole('dialog'));
    const code = () => dialog.getByRole('region', { name: /^drizzle/ });

    await userEvent.click(await dialog.findByRole('button', { name: '0000_create.sql' }));
    await waitFor(() => expect(code()).toHaveTextContent('CREATE TABLE'));

    await userEvent.click(dialog.getByRole('button', { name: 'reading-list.tsx' }));
    await waitFor(() => expect(code()).toHaveTextContent('export function ReadingList'));
  },
};

export const EveryStoryHasSome: StoryObj = {
  async play() {
    const { sourceFilesOf, STORY_FILES } = await import('./source-files.js');
    for (const file of STORY_FILES) {
      const title = /(?:export default|const meta)\b[^]*?title: '(.+?)'/.exec(file.text)?.[1];
      await expect(sourceFilesOf(title ?? file.path)).toContain(file);
    }
  },
};
