import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, waitFor } from 'storybook/test';
import { Dashboard } from './dashboard.js';
import { generateEvents } from './generate-events.js';
import { migrations, MINUTES_KEPT } from './schema.js';

export default {
  title: 'Dashboard',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <Dashboard />
    </DatabaseProvider>
  ),
} satisfies Meta;

export const Playground: StoryObj = {};

/** What the table should hold once `minute` is written, worked out without SQL. */
function totalsAt(minute: number, region: string) {
  const events = Array.from({ length: MINUTES_KEPT }, (_, ago) => generateEvents(minute - ago))
    .flat()
    .filter(({ visitor }) => visitor.region === region);
  return [events.length, events.reduce((sum, { order }) => sum + (order?.total ?? 0), 0)];
}

export const StreamingAndFiltering: StoryObj = {
  name: 'Streaming and Filtering',
  async play({ canvas, canvasElement, userEvent }) {
    const figure = (name: string) =>
      Number(canvas.getByText(name).nextElementSibling?.textContent.replace(/\D/g, ''));
    const curve = () => canvasElement.querySelector('.recharts-area-curve')?.getAttribute('d');
    const press = (name: string) => userEvent.click(canvas.getByRole('button', { name }));

    // For those who prefer less motion, the stream starts paused.
    if (canvas.queryByRole('button', { name: 'Resume' })) await press('Resume');
    await waitFor(() => expect(curve()).toBeTruthy());
    const [firstCurve, firstCount] = [curve(), figure('Events')];
    await waitFor(() => expect(figure('Events')).not.toBe(firstCount));
    await waitFor(() => expect(curve()).not.toBe(firstCurve));

    await press('Pause');
    await press('Asia');

    // How many minutes came before the pause depends on the machine.
    const possible: number[][] = [];
    await waitFor(() => {
      // Each look allows for some more.
      for (let more = 0; more < 10; more++)
        possible.push(totalsAt(MINUTES_KEPT + 1 + possible.length, 'Asia'));
      return expect(possible).toContainEqual([figure('Events'), figure('Revenue')]);
    });
    await expect(canvas.getByRole('button', { name: 'Resume' })).toBeVisible();
  },
};
