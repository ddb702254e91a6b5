import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { BoxOffice, migrations } from './box-office.js';
import { expectRows, press, record } from '../parts/play.js';

export default {
  title: 'Hooks/useTransaction',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <BoxOffice />
    </DatabaseProvider>
  ),
} satisfies Meta;

/** The second booking takes A3 before it fails. That is never shown, and A3 goes to the third. */
export const AllOrNothing: StoryObj = {
  name: 'All or Nothing',
  async play(context) {
    const { canvas } = context;
    await expectRows(context, ['A1 Free', 'A2 Free', 'A3 Free']);
    const shown = record(canvas.getByRole('list'));

    await press(context, 'Book two');
    await canvas.findByText('Booked A1 and A2');
    await press(context, 'Book two');
    await expect(await canvas.findByRole('alert')).toHaveTextContent('too few seats');
    await expect(shown).toEqual(['A1 Free A2 Free A3 Free', 'A1 Taken A2 Taken A3 Free']);

    await press(context, 'Book one');
    await canvas.findByText('Booked A3');
    await expectRows(context, ['A1 Taken', 'A2 Taken', 'A3 Taken']);
  },
};
