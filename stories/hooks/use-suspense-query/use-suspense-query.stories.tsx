import type { Meta, StoryContext, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, spyOn, waitFor } from 'storybook/test';
import { Departures, migrations } from './departures.js';
import { expectRows, press, record, toggleBusy } from '../parts/play.js';

export default {
  title: 'Hooks/useSuspenseQuery',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <Departures />
    </DatabaseProvider>
  ),
} satisfies Meta;

const BASEL = ['Paris 08:34 On time Delay', 'Hamburg 09:13 On time Delay'];
const MILAN = ['Rome 08:10 On time Delay', 'Venice 08:45 On time Delay'];

const recordFallback = ({ canvas }: StoryContext) =>
  record(canvas.getByRole('main'), () => (canvas.queryByText('Loading…') ? 'fallback' : 'board'));

/** A new key has no rows yet, so the fallback takes the board's place until they come. */
export const Fallback: StoryObj = {
  async play(context) {
    await expectRows(context, BASEL);
    await toggleBusy(context);

    await press(context, 'Milan');
    await expect(await context.canvas.findByText('Loading…')).toBeVisible();
    await expectRows(context, []);

    await toggleBusy(context);
    await expectRows(context, MILAN);
    await expect(context.canvas.queryByText('Loading…')).toBeNull();
  },
};

/** In a transition, the old rows stay until the new ones are there. */
export const Transition: StoryObj = {
  async play(context) {
    const { canvas, userEvent } = context;
    await expectRows(context, BASEL);
    const board = canvas.getByRole('region', { name: 'Board' });
    const shown = recordFallback(context);
    await userEvent.click(canvas.getByRole('checkbox', { name: /in a transition/ }));
    await toggleBusy(context);

    await press(context, 'Milan');
    await waitFor(() => expect(board).toHaveAttribute('aria-busy', 'true'));
    await expectRows(context, BASEL);

    await toggleBusy(context);
    await expectRows(context, MILAN);
    await expect(board).toHaveAttribute('aria-busy', 'false');
    await expect(shown).toEqual(['board']);
  },
};

/** A write changes the rows in place, with no fallback in between. */
export const LiveUpdate: StoryObj = {
  async play(context) {
    await expectRows(context, BASEL);
    const shown = recordFallback(context);

    await press(context, 'Delay Paris');
    await press(context, 'Delay Paris');

    await expectRows(context, ['Paris 08:34 10 min late Delay', 'Hamburg 09:13 On time Delay']);
    await expect(shown).toEqual(['board']);
  },
};

/** The table is renamed under the query, which throws. After a reset it is live again. */
export const ErrorBoundary: StoryObj = {
  beforeEach() {
    // React logs each error that a boundary catches, and this one is expected.
    const log = console.error;
    const spy = spyOn(console, 'error').mockImplementation((...args) => {
      if (!args.some((arg) => String(arg).includes('no such table: trains'))) log(...args);
    });
    return () => spy.mockRestore();
  },
  async play(context) {
    await press(context, 'Break the query');
    await expect(await context.canvas.findByRole('alert')).toHaveTextContent(
      'no such table: trains',
    );
    await expectRows(context, []);

    await press(context, 'Mend and retry');
    await press(context, 'Delay Hamburg');
    await expectRows(context, ['Paris 08:34 On time Delay', 'Hamburg 09:13 5 min late Delay']);
  },
};
