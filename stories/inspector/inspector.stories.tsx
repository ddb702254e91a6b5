import type { Meta, StoryObj } from '@storybook/react-vite';
import { expect } from 'storybook/test';
import { findInspector } from '../parts/find-inspector.js';
import { InspectedShop, ShopWithFloatingInspector } from './shop-demos.js';

export default { title: 'Inspector' } satisfies Meta;

const LATEST_ORDERS = `SELECT o.id, c.name AS customer, p.name AS tea, quantity, note, placed_at
FROM orders o
JOIN customers c ON c.id = o.customer_id
JOIN products p ON p.id = o.product_id
ORDER BY o.id DESC`;

function paste(editor: HTMLElement, text: string) {
  const clipboardData = new DataTransfer();
  clipboardData.setData('text/plain', text);
  editor.dispatchEvent(new ClipboardEvent('paste', { bubbles: true, clipboardData }));
}

export const BesideAShop: StoryObj = {
  name: 'Beside a shop',
  render: (_, { globals }) => <InspectedShop theme={globals.theme} />,
  async play({ canvas, canvasElement, userEvent }) {
    const inspector = await findInspector(canvasElement);
    paste(await inspector.findByRole('textbox'), LATEST_ORDERS);
    await userEvent.click(inspector.getByRole('button', { name: 'Run' }));
    await inspector.findByText('5,000 rows');
    // A narrow window has no room for the tables beside the editor.
    const structure = inspector.queryByRole('button', { name: 'Structure of orders' });
    if (structure) await userEvent.click(structure);

    await userEvent.click(await canvas.findByRole('button', { name: 'Buy Golden Sencha' }));
    await inspector.findByText('5001');

    await userEvent.click(inspector.getByRole('tab', { name: 'Commits' }));
    await inspector.findByText('1 commit');
    await userEvent.click(inspector.getByRole('tab', { name: 'Query' }));
  },
};

export const Floating: StoryObj = {
  render: (_, { globals }) => <ShopWithFloatingInspector theme={globals.theme} />,
  async play({ canvasElement, userEvent }) {
    const inspector = await findInspector(canvasElement);
    await userEvent.click(inspector.getByRole('button', { name: 'Open database inspector' }));
    paste(await inspector.findByRole('textbox'), 'SELECT * FROM best_sellers');
    await userEvent.click(inspector.getByRole('button', { name: 'Run' }));
    await inspector.findByText('24 rows');

    await userEvent.click(inspector.getByRole('button', { name: 'Close inspector' }));
    await expect(inspector.queryByRole('grid')).toBeNull();
  },
};
