import { cleanup, fireEvent, render, within } from '@testing-library/react';
import { StrictMode } from 'react';
import { DatabaseProvider } from 'react-live-sqlite';
import { openDatabase, type DatabaseOptions } from 'react-live-sqlite/core';
import { DatabaseInspector } from 'react-live-sqlite/inspector';
import { afterEach, expect, onTestFinished, test } from 'vitest';

afterEach(cleanup);

const migrations = ['CREATE TABLE seats (id TEXT PRIMARY KEY, seat UNIQUE, note TEXT, photo BLOB)'];
const MARKUP = '<img src="data:," alt="markup">';

function open(options: DatabaseOptions = { history: ['seats'] }) {
  const db = openDatabase({ storage: 'memory', migrations, ...options });
  onTestFinished(() => db.close());
  return db;
}

async function inspect(db: ReturnType<typeof open>) {
  const { container } = render(
    <StrictMode>
      <DatabaseProvider database={db}>
        <DatabaseInspector />
      </DatabaseProvider>
    </StrictMode>,
  );
  const shadow = () => container.querySelector('[data-database-inspector]')?.shadowRoot;
  await expect.poll(() => shadow()?.textContent).toContain('seats');
  const root = shadow()!.firstElementChild as HTMLElement;
  const panel = within(root);
  const press = async (role: string, name: string) => {
    const find = () => within(panel.queryByRole('dialog') ?? root).queryAllByRole(role, { name });
    await expect.poll(() => find().length).toBeGreaterThan(0);
    fireEvent.click(find()[0]!);
  };
  const type = (name: string, value: string) =>
    fireEvent.input(panel.getByRole('textbox', { name }), { target: { value } });
  return { root, panel, press, type, text: () => root.textContent };
}

/** Its rows `b` and `c` are set aside, since `a` has their seat. */
async function withConflicts() {
  const db = open();
  for (const id of ['a', 'b', 'c']) {
    const other = open();
    await other.execute("INSERT INTO seats VALUES (?, 1, ?, x'00ff')", [id, `${MARKUP}\n`]);
    await db.history.importDelta(await other.history.exportDelta());
  }
  return db;
}

test('a database without history has no views of it', async () => {
  const { panel } = await inspect(open({}));
  const tabs = panel.getAllByRole('tab').map((tab) => tab.textContent);
  expect(tabs).toEqual(['Query', 'Live queries', 'Commits', 'Storage']);
});

test('a checkpoint is made, restored once that is confirmed, and dropped', async () => {
  const db = open();
  const { root, press, type, text } = await inspect(db);
  await press('tab', 'Checkpoints');
  type('Label', MARKUP);
  await press('button', 'Make checkpoint');
  await expect.poll(text).toContain(MARKUP);
  expect(root.querySelector('img[alt=markup]')).toBeNull();
  await db.execute("INSERT INTO seats (id) VALUES ('a')");

  await press('button', 'Restore');
  await press('button', 'Cancel');
  expect(await db.query('SELECT id FROM seats')).toEqual([{ id: 'a' }]);
  await press('button', 'Restore');
  await press('button', 'Restore');
  await expect.poll(text).toContain('Restored');
  expect(await db.query('SELECT id FROM seats')).toEqual([]);

  await press('button', 'Drop');
  await press('button', 'Drop');
  await expect.poll(text).toContain('No checkpoints yet');
  await press('tab', 'Commits');
  expect(text()).not.toContain('sqlitelive_');
});

test('a conflict shows its reason, and is mended once it fits, or discarded', async () => {
  const db = await withConflicts();
  const { panel, press, type, text } = await inspect(db);
  await press('tab', 'Conflicts');
  await expect.poll(text).toContain('2 conflicts');
  expect(text()).toContain('An older row has one of its unique values.');
  expect(text()).toContain(MARKUP);

  await press('button', 'Mend');
  await press('button', 'Write row');
  await expect.poll(text).toContain('HISTORY_CONFLICT');
  type('seat', '2');
  await press('button', 'Write row');
  await expect.poll(() => panel.queryByRole('dialog')).toBeNull();
  await expect.poll(text).toContain('1 conflict');

  await press('button', 'Discard');
  await press('button', 'Discard');
  await expect.poll(text).toContain('No conflicts');
  const rest = { note: `${MARKUP}\n`, photo: new Uint8Array([0, 255]) };
  expect(await db.query('SELECT * FROM seats ORDER BY id')).toEqual([
    { id: 'a', seat: 1, ...rest },
    { id: 'b', seat: 2, ...rest },
  ]);
});
