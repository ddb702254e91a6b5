import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { Bakery } from './bakery.js';
import { migrations } from './schema.js';

export default { title: 'ORMs/Kysely' } satisfies Meta;

/** Two live queries through a plugin, and a mutation of two writes. */
export const Kysely: StoryObj = {
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <Bakery />
    </DatabaseProvider>
  ),
  async play({ canvas, userEvent }) {
    await canvas.findByText('0 sold for $0.00');
    const sell = await canvas.findByRole('button', { name: 'Sell one Plum tart' });

    await userEvent.click(sell);
    await userEvent.click(sell);

    await expect(await canvas.findByText('2 sold for $10.00')).toBeVisible();
    await expect(canvas.getByText('$5.00 · Sold out')).toBeVisible();
    await expect(sell).toBeDisabled();
  },
};
