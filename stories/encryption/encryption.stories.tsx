import type { Meta, StoryObj } from '@storybook/react-vite';
import { deleteDatabase } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { PrivateNotes } from './private-notes.js';

export default { title: 'Encryption' } satisfies Meta;

/** On the visitor's own notes, which is why it has no play function. */
export const App: StoryObj = {
  render: () => <PrivateNotes name="private-notes" />,
};

const NAME = 'private-notes-story';

export const ChangingThePassphrase: StoryObj = {
  name: 'Changing the passphrase',
  beforeEach: () => deleteDatabase(NAME),
  render: () => <PrivateNotes name={NAME} />,
  async play({ canvas, userEvent, step }) {
    const enter = async (label: string, text: string) =>
      userEvent.type(await canvas.findByLabelText(label), `${text}{Enter}`);

    await step('The first passphrase makes the database', async () => {
      await enter('Passphrase', 'teapot');
      await enter('New note', 'The key is under the fern');
      await canvas.findByRole('listitem');
    });

    await step('A change leaves the notes on the screen', async () => {
      const note = canvas.getByRole('listitem');
      await enter('New passphrase', 'kettle');
      await canvas.findByText(/^Changed/);
      await expect(note).toBeInTheDocument();
    });

    await step('Once locked, the old one is refused', async () => {
      await userEvent.click(canvas.getByRole('button', { name: 'Lock' }));
      await enter('Passphrase', 'teapot');
      await expect(await canvas.findByRole('alert')).toHaveTextContent('is wrong');
      await expect(canvas.queryByRole('listitem')).toBeNull();
    });

    await step('The new one unlocks', async () => {
      await enter('Passphrase', 'kettle');
      await expect(await canvas.findByRole('listitem')).toHaveTextContent('under the fern');
    });

    await step('After a deletion elsewhere, the same passphrase starts afresh', async () => {
      await deleteDatabase(NAME);
      await enter('Passphrase', 'kettle');
      await canvas.findByLabelText('New note');
    });
  },
};
