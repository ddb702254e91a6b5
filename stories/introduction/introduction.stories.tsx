import type { Meta, StoryObj } from '@storybook/react-vite';
import { expect, waitFor, within } from 'storybook/test';
import { IntroductionPage } from './introduction-page.js';

export default { title: 'Introduction', render: () => <IntroductionPage /> } satisfies Meta;

export const Introduction: StoryObj = {};

/** Left out of the sidebar, because it would delete the visitor's rows. */
export const Writing: StoryObj = {
  tags: ['!dev'],
  async play({ canvas, userEvent }) {
    const app = within(canvas.getByRole('group', { name: 'The running app' }));
    const rows = () => app.queryAllByRole('paragraph').map((row) => row.textContent);
    const press = (name: RegExp) => userEvent.click(canvas.getByRole('button', { name }));

    await press(/^DELETE/);
    await press(/^Add/);
    await waitFor(() => expect(rows()).toEqual(['Buy milk']));

    await press(/^INSERT/);
    await press(/^UPDATE/);
    await waitFor(() => expect(rows()).toEqual(['BUY MILK', 'READ']));
  },
};
