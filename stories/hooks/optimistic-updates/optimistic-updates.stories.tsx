import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { migrations, PinnedNotes } from './pinned-notes.js';
import { expectRows, press, record, toggleBusy } from '../parts/play.js';

export default {
  title: 'Hooks/Optimistic Updates',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <PinnedNotes />
    </DatabaseProvider>
  ),
} satisfies Meta;

const ONE = ['Packing list Pinned Unpin', 'Recipes Pin', 'Gift ideas Pin'];
const TWO = ['Packing list Pinned Unpin', 'Recipes Pinned Unpin', 'Gift ideas Pin'];
const THREE = ['Packing list Pinned Unpin', 'Recipes Pinned Unpin', 'Gift ideas Pinned Unpin'];

/** The pin shows while its write waits, and does not flicker when the live result takes over. */
export const AheadOfTheWrite: StoryObj = {
  name: 'Ahead of the Write',
  async play(context) {
    const { canvas } = context;
    await expectRows(context, ONE);
    const stored = await canvas.findByText('1 pinned in the database');
    const shown = record(canvas.getByRole('list'));
    await toggleBusy(context);

    await press(context, 'Pin Recipes');
    await expectRows(context, TWO);
    await expect(stored).toHaveTextContent('1 pinned');

    await toggleBusy(context);
    await canvas.findByText('2 pinned in the database');
    await expect(shown).toEqual([ONE.join(' '), TWO.join(' ')]);
  },
};

/** Two writes wait. The first commits, and a trigger refuses the second: only its pin goes. */
export const Rollback: StoryObj = {
  async play(context) {
    const { canvas } = context;
    await expectRows(context, ONE);
    await toggleBusy(context);

    await press(context, 'Pin Recipes');
    await press(context, 'Pin Gift ideas');
    await expectRows(context, THREE);
    const shown = record(canvas.getByRole('list'));

    await toggleBusy(context);
    await expect(await canvas.findByRole('alert')).toHaveTextContent(
      'Only two notes can be pinned.',
    );
    await expectRows(context, TWO);
    await expect(canvas.getByRole('status')).toHaveTextContent('2 pinned');
    await expect(shown).toEqual([THREE.join(' '), TWO.join(' ')]);
  },
};
