import type { Meta, StoryContext, StoryObj } from '@storybook/react-vite';
import { deleteDatabase } from 'react-live-sqlite';
import { expect, waitFor, within } from 'storybook/test';
import { TabsDemo } from './tabs-demo.js';

export default { title: 'Tabs' } satisfies Meta;

export const Playground: StoryObj = {
  render: () => <TabsDemo database="tabs-story" />,
};

type Canvas = StoryContext['canvas'];

function inFrame(canvas: Canvas, frame: string) {
  return within(canvas.getByTitle<HTMLIFrameElement>(frame).contentDocument!.body);
}

/** Waits until exactly one of the frames leads and the rest follow. Which one is a race. */
function findRoles(canvas: Canvas, frames: string[]) {
  return waitFor(() => {
    const withRole = (role: string) =>
      frames.filter((frame) => inFrame(canvas, frame).getByRole('status').textContent === role);
    const [leaders, followers] = [withRole('Leader'), withRole('Follower')];
    if (leaders.length !== 1 || followers.length !== frames.length - 1) {
      throw new Error(`Leading: [${leaders}]. Following: [${followers}].`);
    }
    return { leader: leaders[0]!, followers };
  });
}

function expectRows(canvas: Canvas, frames: string[], writers: string[]) {
  const rows = writers.map((writer, index) => `Row ${index + 1} from ${writer}`).reverse();
  const rowsOf = (frame: string) =>
    inFrame(canvas, frame)
      .queryAllByRole('listitem')
      .map((item) => item.textContent);
  return waitFor(() => expect(frames.map(rowsOf)).toEqual(frames.map(() => rows)));
}

const HANDOVER_DATABASE = 'tabs-handover-story';

export const Handover: StoryObj = {
  beforeEach: () => deleteDatabase(HANDOVER_DATABASE),
  render: () => <TabsDemo database={HANDOVER_DATABASE} />,
  async play({ canvas, userEvent, step }) {
    const frames = ['Frame 1', 'Frame 2', 'Frame 3'];
    const { leader, followers } = await findRoles(canvas, frames);
    const follower = followers[0]!;
    const addRow = (frame: string) =>
      userEvent.click(inFrame(canvas, frame).getByRole('button', { name: 'Add a row' }));

    await step('A write from any frame shows in every frame', async () => {
      await addRow(follower);
      await expectRows(canvas, frames, [follower]);
      await addRow(leader);
      await expectRows(canvas, frames, [follower, leader]);
    });

    await step('Closing the leader hands over, and loses no write', async () => {
      await userEvent.click(canvas.getByRole('button', { name: `Close ${leader}` }));
      await addRow(follower);
      await findRoles(canvas, followers);
      await expectRows(canvas, followers, [follower, leader, follower]);
      await expect(canvas.queryByTitle(leader)).toBeNull();
    });

    await step('A new frame follows, and has the rows', async () => {
      await userEvent.click(canvas.getByRole('button', { name: 'Open a frame' }));
      const roles = await findRoles(canvas, [...followers, 'Frame 4']);
      await expect(roles.followers).toContain('Frame 4');
      await expectRows(canvas, ['Frame 4'], [follower, leader, follower]);
    });
  },
};
