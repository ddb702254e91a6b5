import type { Meta, StoryObj } from '@storybook/react-vite';
import { useState } from 'react';
import { createHashRouter, createMemoryRouter } from 'react-router';
import { expect, waitFor, within } from 'storybook/test';
import { IssueTracker, routes } from './issue-tracker.js';

function InMemory({ path = '/' }: { path?: string }) {
  const [router] = useState(() => createMemoryRouter(routes, { initialEntries: [path] }));
  return <IssueTracker storage="memory" router={router} />;
}

export default { title: 'Issue Tracker', render: () => <InMemory /> } satisfies Meta;

let hashRouter: ReturnType<typeof createHashRouter> | undefined;

/** On the visitor's own issues, and the browser's own history. */
export const App: StoryObj = {
  render: () => <IssueTracker name="issues" router={(hashRouter ??= createHashRouter(routes))} />,
};

export const GoingBack: StoryObj = {
  async play({ canvas, userEvent }) {
    const rows = () => canvas.queryAllByRole('listitem');
    await userEvent.click(await canvas.findByRole('button', { name: 'Open' }));
    await waitFor(() => expect(canvas.queryByText('Done', { selector: 'span' })).toBeNull());
    await userEvent.click(await canvas.findByRole('button', { name: 'Show more' }));
    await waitFor(() => expect(rows()).toHaveLength(50));

    await userEvent.click(within(rows()[0]!).getByRole('link'));
    await userEvent.type(await canvas.findByRole('textbox', { name: 'Title' }), ', at times');
    await userEvent.click(canvas.getByRole('button', { name: 'Back' }));

    await expect(await canvas.findByText(/, at times$/)).toBeVisible();
    await expect(rows()).toHaveLength(50);
  },
};

export const Commenting: StoryObj = {
  render: () => <InMemory path="/issues/120" />,
  async play({ canvas, userEvent }) {
    const texts = () => canvas.queryAllByRole('listitem').map((item) => item.textContent);
    await userEvent.click(await canvas.findByRole('button', { name: 'Show earlier' }));
    await waitFor(() => expect(texts()).toHaveLength(16));
    const loaded = texts();

    await userEvent.type(canvas.getByRole('textbox', { name: 'Comment' }), 'Fixed in 24.{Enter}');

    await waitFor(() => expect(texts()).toEqual([...loaded, 'Fixed in 24.']));
  },
};

export const Undoing: StoryObj = {
  render: () => <InMemory path="/issues/7" />,
  async play({ canvas, userEvent }) {
    const title = await canvas.findByRole<HTMLInputElement>('textbox', { name: 'Title' });
    const first = title.value;
    const comment = () => canvas.queryByText('Seen again.', { selector: 'li:not(.muted)' });
    await userEvent.type(title, ', at times');
    await canvas.findByText('Saved');
    await userEvent.type(canvas.getByRole('textbox', { name: 'Comment' }), 'Seen again.{Enter}');
    await waitFor(() => expect(comment()).toBeVisible());

    await userEvent.click(canvas.getByRole('button', { name: 'Undo' }));
    await waitFor(() => expect(comment()).toBeNull());
    await userEvent.type(title, '{Control>}z{/Control}');
    await waitFor(() => expect(title).toHaveValue(first));
    await waitFor(() => expect(canvas.getByRole('button', { name: 'Undo' })).toBeDisabled());

    await userEvent.keyboard('{Control>}{Shift>}Z{/Shift}{/Control}');
    await waitFor(() => expect(title).toHaveValue(`${first}, at times`));
    await userEvent.click(canvas.getByRole('button', { name: 'Redo' }));
    await waitFor(() => expect(comment()).toBeVisible());
  },
};

export const FailedSave: StoryObj = {
  render: () => <InMemory path="/issues/7" />,
  async play({ canvas, userEvent }) {
    const more = ', and also in every other place where one might think to look for it';
    const title = await canvas.findByRole<HTMLInputElement>('textbox', { name: 'Title' });
    const typed = title.value + more;
    await userEvent.type(title, more);

    await expect(await canvas.findByRole('alert')).toHaveTextContent('at most 80 characters');
    await expect(title).toHaveValue(typed);
  },
};
