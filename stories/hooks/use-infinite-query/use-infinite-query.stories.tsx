import type { Meta, StoryContext, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect, waitFor } from 'storybook/test';
import { GuestList, migrations } from './guest-list.js';
import { press, record } from '../parts/play.js';

export default {
  title: 'Hooks/useInfiniteQuery',
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <GuestList />
    </DatabaseProvider>
  ),
} satisfies Meta;

function pagesOf({ canvas }: StoryContext) {
  const namesIn = (list: HTMLElement) =>
    [...list.children].map((row) => row.firstChild?.textContent).join(' ');
  return canvas.queryAllByRole('list').map(namesIn).join(' | ');
}

const expectPages = (context: StoryContext, pages: string) =>
  waitFor(() => expect(pagesOf(context)).toBe(pages));

export const Paging: StoryObj = {
  async play(context) {
    await expectPages(context, 'Ada Bruno Dara');

    await press(context, 'Load more');
    await expectPages(context, 'Ada Bruno Dara | Emil Farah Goran');

    await press(context, 'Load more');
    await expectPages(context, 'Ada Bruno Dara | Emil Farah Goran | Hana');
    await expect(context.canvas.getByRole('button', { name: 'Load more' })).toBeDisabled();
  },
};

/** Names cross from page to page, and none is doubled or skipped, even for one render. */
export const WritesInTheMiddle: StoryObj = {
  name: 'Writes in the Middle',
  async play(context) {
    const [before, invited, removed] = [
      'Ada Bruno Dara | Emil Farah Goran',
      'Ada Bruno Cleo | Dara Emil Farah',
      'Ada Cleo Dara | Emil Farah Goran',
    ] as const;
    await expectPages(context, 'Ada Bruno Dara');
    await press(context, 'Load more');
    await expectPages(context, before);
    const shown = record(context.canvas.getByRole('main'), () => pagesOf(context));

    await context.userEvent.type(context.canvas.getByRole('textbox'), 'Cleo{Enter}');
    await expectPages(context, invited);
    await press(context, 'Remove Bruno');
    await expectPages(context, removed);

    await expect(shown).toEqual([before, invited, removed]);
  },
};
