import type { Meta, StoryObj } from '@storybook/react-vite';
import { expect, userEvent, waitFor, within } from 'storybook/test';
import { ShoppingList } from './shopping-list.js';

export default { title: 'Sync', render: () => <ShoppingList /> } satisfies Meta;

type Part = ReturnType<typeof partsOf>[number];

const partsOf = (page: HTMLElement) =>
  ['Laptop', 'Phone', 'Server'].map((name) => within(within(page).getByRole('region', { name })));

const press = async (device: Part, name: string) =>
  userEvent.click(await device.findByRole('button', { name }));

const expectStatus = (device: Part, text: string) =>
  waitFor(() => expect(device.getByRole('status')).toHaveTextContent(text));

async function flip(devices: Part[], status: string) {
  for (const device of devices) await userEvent.click(device.getByRole('switch'));
  for (const device of devices) await expectStatus(device, status);
}

async function add(device: Part, name: string) {
  await userEvent.type(device.getByRole('textbox', { name: 'New item' }), `${name}{Enter}`);
  await device.findByRole('checkbox', { name });
}

/** Each as its name, amount and whether it is bought. */
async function expectItems(device: Part, items: string[]) {
  const textOf = (item: HTMLElement) =>
    [
      item.querySelector('label')!.textContent,
      item.querySelector('.amount')!.textContent,
      Number(item.querySelector('input')!.checked),
    ].join(' ');
  await waitFor(() => expect(device.queryAllByRole('listitem').map(textOf)).toEqual(items));
}

async function expectServerRows(server: Part, items: string[]) {
  const textOf = ({ cells }: HTMLTableRowElement) =>
    [...cells]
      .slice(0, 3)
      .map((cell) => cell.textContent)
      .join(' ');
  const rows = () => server.getAllByRole<HTMLTableRowElement>('row').slice(1);
  await waitFor(() => expect(rows().map(textOf).sort()).toEqual(items.toSorted()));
}

export const App: StoryObj = {};

export const EditsWhileOffline: StoryObj = {
  async play({ canvasElement }) {
    const [laptop, phone, server] = partsOf(canvasElement) as [Part, Part, Part];
    const devices = [laptop, phone];
    for (const device of devices) await expectStatus(device, 'Synced');
    await flip(devices, 'Offline');

    await userEvent.click(laptop.getByRole('checkbox', { name: 'Apples' }));
    await press(phone, 'More Apples');
    await press(laptop, 'Remove Bread');
    await press(phone, 'More Bread');
    for (const device of devices) await add(device, 'Milk');
    for (const device of devices) await expectStatus(device, 'Offline 3 rows to send');
    await expectServerRows(server, ['Apples 6 0', 'Bread 1 0', 'Coffee 1 0']);

    await flip(devices, 'Synced');
    for (const device of devices) {
      await expectItems(device, ['Apples 7 1', 'Coffee 1 0', 'Milk 1 0']);
      await device.findByText('“Milk” was added on both devices.');
    }

    await press(phone, 'Put back');
    await press(laptop, 'Keep both');
    const agreed = ['Apples 7 1', 'Bread 2 0', 'Coffee 1 0', 'Milk 1 0', 'Milk (2) 1 0'];
    for (const device of devices) {
      await expectItems(device, agreed);
      await expectStatus(device, 'Synced Nothing to send');
      await waitFor(() => expect(device.queryAllByRole('group', { name: 'Conflict' })).toEqual([]));
    }
    await expectServerRows(server, agreed);
  },
};
