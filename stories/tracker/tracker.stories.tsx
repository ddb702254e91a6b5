import type { Meta, StoryContext, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, waitFor, within } from 'storybook/test';
import { migrations } from './schema.js';
import { TrackerDemo } from './tracker-demo.js';

export default {
  title: 'Tracker',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <TrackerDemo />
    </DatabaseProvider>
  ),
} satisfies Meta;

export const Playground: StoryObj = {};

/** Presses a write's button, once every panel has its rows. */
async function write({ canvas, userEvent }: StoryContext, label: string) {
  await waitFor(() => expect(canvas.getAllByRole('definition')).toHaveLength(9));
  await userEvent.click(canvas.getByRole('button', { name: label }));
}

function expectOutcome(
  { canvas }: StoryContext,
  label: string,
  expected: { tables: string[]; rendered: string[] },
) {
  // A narrow window hides all but the latest entry.
  const entry = within(canvas.getByLabelText(label));
  const chips = (name: string) =>
    [...entry.getByRole('list', { name, hidden: true }).children].map((chip) => chip.textContent);
  return waitFor(() =>
    expect({ tables: chips('Tables changed'), rendered: chips('Components rendered') }).toEqual(
      expected,
    ),
  );
}

// That nothing rendered can be known only once a later write has: it must be the panels' first.
async function expectNoEarlierRender(context: StoryContext) {
  await write(context, 'Restock tea');
  await expectOutcome(context, 'Restock tea', { tables: ['products'], rendered: ['Stock'] });
  await expect(context.canvas.getAllByText(/^\d+ renders?$/).map((n) => n.textContent)).toEqual([
    '1 render',
    '0 renders',
    '0 renders',
  ]);
}

/** The statement names only `orders`; the application's trigger writes `products`. */
export const ThroughATrigger: StoryObj = {
  name: 'Through a Trigger',
  async play(context) {
    await write(context, 'Sell a coffee');

    await expectOutcome(context, 'Sell a coffee', {
      tables: ['orders', 'products'],
      rendered: ['Buyers', 'Revenue', 'Stock'],
    });
    const panel = (name: string) => context.canvas.getByRole('region', { name });
    await expect(panel('Stock')).toHaveTextContent('Coffee 19');
    await expect(panel('Revenue')).toHaveTextContent('Coffee $8');
    await expect(panel('Buyers')).toHaveTextContent('Ada 2');
  },
};

/** A table changes, but no row that a component shows. */
export const UnchangedRows: StoryObj = {
  async play(context) {
    await write(context, 'Count a visit');
    await expectOutcome(context, 'Count a visit', { tables: ['customers'], rendered: ['none'] });
    await expectNoEarlierRender(context);
  },
};

/** The tea is sold and the cake is refused, so neither is ever seen. */
export const Rollback: StoryObj = {
  async play(context) {
    await write(context, 'Sell a sold-out cake');

    await expect(await context.canvas.findByText(/^Rolled back.*CHECK constraint/)).toBeVisible();
    await expectNoEarlierRender(context);
    await expectOutcome(context, 'Sell a sold-out cake', { tables: ['none'], rendered: ['none'] });
    await expect(context.canvas.getByRole('region', { name: 'Stock' })).toHaveTextContent('Tea 17');
  },
};
