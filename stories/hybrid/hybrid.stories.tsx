import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, waitFor, within } from 'storybook/test';
import { HybridDemo } from './hybrid-demo.js';
import { index, migrations } from './schema.js';

export default {
  title: 'Hybrid Search',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations} searchIndexes={[index]}>
      <HybridDemo />
    </DatabaseProvider>
  ),
} satisfies Meta;

export const Playground: StoryObj = {};

export const NamesAndSynonyms: StoryObj = {
  name: 'Names and Synonyms',
  async play({ canvas, userEvent, step }) {
    const bestOf = (name: string) =>
      within(canvas.getByRole('region', { name })).queryAllByRole('listitem')[0]?.textContent;
    const expectBest = (...patterns: (RegExp | undefined)[]) =>
      waitFor(() =>
        expect(['Words', 'Meaning', 'Fused'].map(bestOf)).toEqual(
          patterns.map((pattern) => pattern && expect.stringMatching(pattern)),
        ),
      );

    await step('What both find comes first', () =>
      expectBest(/^Fjord .* lamp/, /lamp/, /^Fjord .* lamp/),
    );

    await step('Only the words find a name', async () => {
      await userEvent.click(canvas.getByRole('button', { name: 'Fjord' }));
      await expectBest(/^Fjord/, undefined, /^Fjord/);
    });

    await step('Only the meaning finds a synonym', async () => {
      await userEvent.click(canvas.getByRole('button', { name: 'cheap couch' }));
      await expectBest(undefined, /budget (sofa|settee)/, /budget (sofa|settee)/);
    });
  },
};
