import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, waitFor, within } from 'storybook/test';
import { migrations } from './schema.js';
import { VirtualListDemo } from './virtual-list-demo.js';

export default {
  title: 'Virtual List',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <VirtualListDemo />
    </DatabaseProvider>
  ),
} satisfies Meta;

export const Playground: StoryObj = {};

/** The last rows are read only once they are scrolled to, and are live from then on. */
export const ScrollingWhileWriting: StoryObj = {
  async play({ canvas, userEvent }) {
    const table = canvas.getByRole('table', { name: 'Sensors' });
    const rowOf = (id: string) =>
      within(table).queryByText(id, { selector: '.muted' })?.parentElement;
    const rows = () => [...table.querySelectorAll('.pages [role=row]')];
    const numberIn = (node: Element | null) => Number(node?.textContent.replaceAll(',', ''));
    const figure = (name: string) => numberIn(canvas.getByText(name).nextElementSibling);
    const updatesShown = () => rows().reduce((sum, row) => sum + numberIn(row.lastElementChild), 0);

    await waitFor(() => expect(rowOf('1')).toHaveTextContent('Elm Lock'));
    await expect(rowOf('100,000')).toBeUndefined();
    await expect(updatesShown()).toBe(0);

    await userEvent.click(canvas.getByRole('button', { name: 'Start writing' }));
    await waitFor(() => expect(updatesShown()).toBeGreaterThan(0));
    await waitFor(() => expect(figure('Writes/s')).toBeGreaterThan(0));

    table.scrollTo({ top: table.scrollHeight });
    await waitFor(() => expect(rowOf('100,000')).toHaveTextContent('Birch Marsh'));
    await waitFor(() => expect(table.querySelector('[aria-busy=true]')).toBeNull());
    await expect(rowOf('1')).toBeUndefined();
    await expect(rows().length).toBeLessThanOrEqual(125);
    const onArrival = updatesShown();
    await waitFor(() => expect(updatesShown()).toBeGreaterThan(onArrival + 5));

    await userEvent.click(canvas.getByRole('button', { name: 'Stop writing' }));
    await expect(canvas.getByRole('button', { name: 'Start writing' })).toBeEnabled();
    await expect(figure('Committed')).toBeGreaterThan(0);
  },
};
