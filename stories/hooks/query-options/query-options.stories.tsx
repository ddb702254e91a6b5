import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { migrations, Spending } from './spending.js';
import { expectRows, press, record } from '../parts/play.js';

export default {
  title: 'Hooks/queryOptions',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <Spending />
    </DatabaseProvider>
  ),
} satisfies Meta;

/** Each page's first render has its rows, so none ever says that it is loading. */
export const Loader: StoryObj = {
  async play(context) {
    const page = await context.canvas.findByRole('region', { name: 'Expenses' });
    const shown = record(page, () => page.querySelector('h2, p')?.textContent ?? '');

    await press(context, 'Lisbon');
    await expectRows(context, ['Food $65 Add $10', 'Travel $180 Add $10', 'Museums $0 Add $10']);
    await press(context, 'Oslo');
    await expectRows(context, ['Food $90 Add $10', 'Travel $210 Add $10', 'Museums $30 Add $10']);

    await expect(shown).toEqual(['Pick a trip.', 'Lisbon', 'Oslo']);
  },
};

/** TanStack's own hook follows each write, with no invalidation. */
export const UseQueries: StoryObj = {
  name: 'With useQueries',
  async play(context) {
    await press(context, 'Lisbon');
    await press(context, 'Add $10 to Museums');
    await press(context, 'Add $10 to Food');

    await expectRows(context, ['Food $75 Add $10', 'Travel $180 Add $10', 'Museums $10 Add $10']);
    await expect(context.canvas.getByRole('status')).toHaveTextContent('$265 in all');
  },
};
