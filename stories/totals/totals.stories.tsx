import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider, openDatabase, type Database } from 'react-live-sqlite';
import { expect, waitFor } from 'storybook/test';
import { BUYERS } from './buyers.js';
import { migrationsFor } from './schema.js';
import { TOTALS, type Total } from './shop-totals.js';
import { TotalsDemo } from './totals-demo.js';

export default { title: 'Totals' } satisfies Meta;

const [MANY, FEW] = [1_000_000, 10_000];

/** Left out of the tests, which have the smaller table below. */
export const Totals: StoryObj = {
  tags: ['!test'],
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrationsFor(MANY)}>
      <TotalsDemo sales={MANY} throttleMs={3000} />
    </DatabaseProvider>
  ),
};

let db: Database;

/** Left out of the sidebar, where the larger table shows the same. */
export const FollowingEdits: StoryObj = {
  tags: ['!dev'],
  beforeEach() {
    db = openDatabase({ storage: 'memory', migrations: migrationsFor(FEW) });
    return () => db.close();
  },
  render: () => (
    <DatabaseProvider database={db}>
      <TotalsDemo sales={FEW} throttleMs={100} />
    </DatabaseProvider>
  ),
  async play({ canvas, userEvent }) {
    const numberIn = (element: Element | null) => Number(element?.textContent.replace(/\D/g, ''));
    const figure = (name: string) => numberIn(canvas.getByText(name).nextElementSibling);
    const press = (name: string) => userEvent.click(canvas.getByRole('button', { name }));

    await userEvent.click(await canvas.findByRole('button', { name: 'Count buyers' }));
    // For those who prefer less motion, the stream starts paused.
    if (canvas.queryByRole('button', { name: 'Resume' })) await press('Resume');
    await waitFor(() => expect(figure('Edits')).toBeGreaterThan(8));
    await press('Pause');

    await waitFor(async () => {
      const totals = await db.query<Total>(TOTALS);
      await expect(canvas.getAllByRole('cell').map(numberIn)).toEqual(
        totals.flatMap(({ sales, cents }) => [sales, cents]),
      );
      await expect({ buyers: figure('Buyers') }).toEqual(await db.queryOne(BUYERS));
      await expect(canvas.getByText('Kept up').parentElement).toHaveTextContent('in full once');
      await expect(canvas.getByText('Rerun')).toBeVisible();
    });
  },
};
