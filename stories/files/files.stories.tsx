import type { Meta, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider } from 'react-live-sqlite';
import { expect } from 'storybook/test';
import { FileDesk } from './file-desk.js';

export default {
  title: 'Import and Export',
  render: () => (
    <DatabaseProvider storage="memory">
      <FileDesk />
    </DatabaseProvider>
  ),
} satisfies Meta;

/** Gives the next download, in place of saving it. */
function catchDownload(): Promise<File> {
  return new Promise((resolve) => {
    const onClick = async (event: MouseEvent) => {
      if (!(event.target instanceof HTMLAnchorElement)) return;
      event.preventDefault();
      document.removeEventListener('click', onClick);
      const { href, download } = event.target;
      resolve(new File([await (await fetch(href)).blob()], download));
    };
    document.addEventListener('click', onClick);
  });
}

export const ImportAndExport: StoryObj = {
  name: 'Import and Export',
  async play({ canvas, userEvent }) {
    const press = async (name: string) =>
      userEvent.click(await canvas.findByRole('button', { name }));
    const drop = async (file: File) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(file);
      (await canvas.findByText(/^Drop a/)).dispatchEvent(
        new DragEvent('drop', { bubbles: true, dataTransfer }),
      );
    };

    await press('Try a sample');
    await canvas.findByRole('progressbar', { name: 'Importing weather.csv' });
    await canvas.findByText('Rows: 100,000');
    const downloading = catchDownload();
    await press('data.sqlite');
    const backup = await downloading;

    await drop(new File([backup.slice(0, 50_000)], 'cut.sqlite'));
    await expect(await canvas.findByRole('alert')).toHaveTextContent('truncated');
    await drop(new File(['CREATE TABLE other AS SELECT 1 AS one;'], 'other.sql'));
    await canvas.findByText('Rows: 1');
    await drop(backup);
    await canvas.findByText('Rows: 100,000');

    await userEvent.type(canvas.getByRole('textbox'), " WHERE day < '1986'{Enter}");
    await canvas.findByText('Rows: 2,555');
  },
};
