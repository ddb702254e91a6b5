import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { Concerts, migrations } from './concerts.js';
import { expectRows, press } from '../parts/play.js';

export default {
  title: 'Hooks/Row Schemas',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <Concerts />
    </DatabaseProvider>
  ),
} satisfies Meta;

const BRASS = 'Brass in the park Saturday, June 1, 2030 Free';

/** A bad row turns the rows into an error, and the write that mends it brings them back. */
export const WithZod: StoryObj = {
  async play(context) {
    await expectRows(context, [BRASS, 'Late quartets Friday, June 14, 2030']);

    await press(context, 'Store a bad date');
    await expect(await context.canvas.findByRole('alert')).toHaveTextContent(
      'Row 2 does not fit the schema, in day',
    );
    await expectRows(context, []);

    await press(context, 'Store a good date');
    await expectRows(context, [BRASS, 'Late quartets Friday, June 21, 2030']);
    await expect(context.canvas.queryByRole('alert')).toBeNull();
  },
};
