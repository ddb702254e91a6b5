import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { migrations, QuizNight } from './quiz-night.js';
import { expectRows, press, record } from '../parts/play.js';

export default {
  title: 'Hooks/useLiveQuery',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <QuizNight />
    </DatabaseProvider>
  ),
} satisfies Meta;

/** When the lead changes, no render pairs one team's name with the other's players. */
export const DependentReads: StoryObj = {
  async play(context) {
    await expectRows(context, ['Ada 7', 'Bruno 5']);
    const leaders = context.canvas.getByRole('region', { name: 'Leaders' });
    const shown = record(leaders);

    await press(context, 'Dara +2');
    await press(context, 'Dara +2');
    await expectRows(context, ['Dara 7', 'Cleo 6']);
    await press(context, 'Cleo +2');
    await expectRows(context, ['Cleo 8', 'Dara 7']);

    await expect(shown).toEqual([
      'Owls lead 12 points Ada 7 Bruno 5',
      'Foxes lead 13 points Dara 7 Cleo 6',
      'Foxes lead 15 points Cleo 8 Dara 7',
    ]);
  },
};
