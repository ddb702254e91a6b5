import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { migrations } from './migrations.js';
import { ReadingList } from './reading-list.js';

export default { title: 'ORMs/Drizzle' } satisfies Meta;

/** A relational query with dates and JSON, on a schema that drizzle-kit migrated. */
export const Drizzle: StoryObj = {
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <ReadingList />
    </DatabaseProvider>
  ),
  async play({ canvas, userEvent }) {
    await canvas.findByText('1 of 4 finished');
    const book = await canvas.findByRole('checkbox', { name: 'Invisible Cities Fable · Travel' });

    await userEvent.click(book);

    await expect(await canvas.findByText('2 of 4 finished')).toBeVisible();
    await expect(book).toBeChecked();
    await expect(canvas.getAllByRole('time')).toHaveLength(2);
  },
};
