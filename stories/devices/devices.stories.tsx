import type { Meta, StoryObj } from '@storybook/react-vite';
import { expect, userEvent, waitFor, within } from 'storybook/test';
import { TwoDevices } from './two-devices.js';

export default { title: 'Two Devices', render: () => <TwoDevices /> } satisfies Meta;

type Device = ReturnType<typeof deviceIn>;

const deviceIn = (page: HTMLElement, name: string) =>
  within(within(page).getByRole('region', { name }));

async function expectGuests(device: Device, names: string[]) {
  const fields = () => device.queryAllByRole<HTMLInputElement>('textbox', { name: /^Guest in/ });
  await waitFor(() => expect(fields().map(({ value }) => value)).toEqual(names));
}

async function add(device: Device, name: string) {
  await userEvent.type(device.getByRole('textbox', { name: 'New guest' }), `${name}{Enter}`);
  await device.findByRole('button', { name: `Remove ${name}` });
}

async function carry(from: Device, to: Device) {
  await userEvent.click(from.getByRole('button', { name: /^Send/ }));
  await userEvent.click(await to.findByRole('button', { name: 'Import' }));
  await to.findByText(/^Imported/);
}

export const App: StoryObj = {};

export const OneSeatTwice: StoryObj = {
  async play({ canvasElement }) {
    const [laptop, phone] = [deviceIn(canvasElement, 'Laptop'), deviceIn(canvasElement, 'Phone')];
    await add(laptop, 'Cleo');
    await add(phone, 'Dev');
    await carry(laptop, phone);
    await expectGuests(phone, ['Ada', 'Ben', 'Cleo']);
    await phone.findByText('Dev got seat 3, but someone had it first.');

    await userEvent.click(await phone.findByRole('button', { name: 'Give seat 4' }));
    await carry(phone, laptop);

    for (const device of [laptop, phone]) await expectGuests(device, ['Ada', 'Ben', 'Cleo', 'Dev']);
    await expect(within(canvasElement).queryByRole('group', { name: 'Conflict' })).toBeNull();
  },
};

export const EditedAndRemoved: StoryObj = {
  async play({ canvasElement }) {
    const [laptop, phone] = [deviceIn(canvasElement, 'Laptop'), deviceIn(canvasElement, 'Phone')];
    await userEvent.click(await laptop.findByRole('button', { name: 'Remove Ben' }));
    await userEvent.type(await phone.findByRole('textbox', { name: 'Guest in seat 2' }), 'ji');
    await phone.findByRole('button', { name: 'Remove Benji' });

    await carry(laptop, phone);

    await expectGuests(phone, ['Ada']);
    await phone.findByText('Benji was edited here, but deleted on the other device.');
  },
};
