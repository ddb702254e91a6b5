import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, fireEvent } from 'storybook/test';
import { migrations } from '../inspector/schema.js';
import { findInspector } from '../parts/find-inspector.js';
import { AskDemo, AskInInspector } from './ask-demos.js';

export default {
  title: 'Ask',
  decorators: (Story) => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <Story />
    </DatabaseProvider>
  ),
} satisfies Meta;

export const Questions: StoryObj = {
  render: () => <AskDemo />,
  async play({ canvas, userEvent, step }) {
    const press = async (name: string) =>
      userEvent.click(await canvas.findByRole('button', { name }));

    await step('A reply in a fence is read', async () => {
      await canvas.findByText(/^Lists the five teas/);
    });

    await step('A write is refused', async () => {
      await press('Delete all orders');
      await expect(await canvas.findByRole('alert')).toHaveTextContent('only reads');
    });

    await step('A wrong column is mended, and the query runs when asked to', async () => {
      await press('Where do orders come from?');
      await canvas.findByText(/no such column: c\.town/);
      await expect(canvas.queryByRole('table')).toBeNull();
      await press('Run');
      await canvas.findByRole('cell', { name: 'Lisbon' });
    });
  },
};

export const InTheInspector: StoryObj = {
  name: 'In the inspector',
  render: (_, { globals }) => <AskInInspector theme={globals.theme} />,
  async play({ canvasElement, userEvent }) {
    const inspector = await findInspector(canvasElement);
    await fireEvent.input(await inspector.findByRole('textbox', { name: 'Ask a question' }), {
      target: { value: 'Which teas sell best?' },
    });
    await userEvent.click(inspector.getByRole('button', { name: 'Ask' }));
    await inspector.findByText(/Lists the five teas/);
    await userEvent.click(inspector.getByRole('button', { name: 'Run' }));
    await inspector.findByText('5 rows');
  },
};
