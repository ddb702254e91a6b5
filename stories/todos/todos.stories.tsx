import type { Meta, StoryContext, StoryObj } from '@storybook/react-vite';
import { DatabaseProvider, deleteDatabase, openDatabase, type Database } from 'react-live-sqlite';
import { expect, waitFor } from 'storybook/test';
import { migrations } from './schema.js';
import { TodoApp } from './todo-app.js';

export default {
  title: 'Todos',
  // In memory, a story starts the same every time and leaves nothing behind.
  render: () => (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <TodoApp />
    </DatabaseProvider>
  ),
} satisfies Meta;

/** The only story on the visitor's own todos, which is why it has no play function. */
export const App: StoryObj = {
  render: () => (
    <DatabaseProvider name="todos" migrations={migrations}>
      <TodoApp />
    </DatabaseProvider>
  ),
};

type Canvas = StoryContext['canvas'];

const OPEN = 'Open a SQLite database';
const ADD = 'Add a todo of your own';
const RELOAD = 'Reload the page and find it still here';

function expectTodos(canvas: Canvas, titles: string[]) {
  return waitFor(() =>
    expect(canvas.queryAllByRole('listitem').map((item) => item.textContent)).toEqual(titles),
  );
}

export const Adding: StoryObj = {
  async play({ canvas, userEvent }) {
    await expectTodos(canvas, [OPEN, ADD, RELOAD]);
    const field = canvas.getByRole('textbox', { name: 'New todo' });

    await userEvent.type(field, '  {Enter}Buy milk{Enter}Call O’Brien; 100% urgent{Enter}');

    await expectTodos(canvas, [OPEN, ADD, RELOAD, 'Buy milk', 'Call O’Brien; 100% urgent']);
    await expect(field).toHaveValue('');
    await expect(canvas.getByRole('status')).toHaveTextContent('1 of 5 done');
    await expect(canvas.getByRole('button', { name: 'Active 4' })).toBeVisible();
  },
};

export const Editing: StoryObj = {
  async play({ canvas, userEvent }) {
    await userEvent.click(await canvas.findByRole('button', { name: `Edit ${OPEN}` }));
    await userEvent.keyboard('Never saved{Escape}');
    await userEvent.dblClick(canvas.getByText(ADD));
    await userEvent.keyboard('Water the plants{Enter}');

    await expectTodos(canvas, [OPEN, 'Water the plants', RELOAD]);
    await expect(canvas.getByRole('button', { name: 'Edit Water the plants' })).toHaveFocus();
  },
};

export const Filtering: StoryObj = {
  async play({ canvas, userEvent }) {
    await userEvent.click(await canvas.findByRole('button', { name: 'Active 2' }));
    await expectTodos(canvas, [ADD, RELOAD]);

    await userEvent.click(canvas.getByRole('checkbox', { name: ADD }));
    await expectTodos(canvas, [RELOAD]);
    await expect(canvas.getByRole('status')).toHaveTextContent('2 of 3 done');

    await userEvent.click(canvas.getByRole('button', { name: 'Done 2' }));
    await expectTodos(canvas, [OPEN, ADD]);
    await expect(canvas.getByRole('checkbox', { name: ADD })).toBeChecked();
  },
};

export const Deleting: StoryObj = {
  async play({ canvas, userEvent }) {
    await userEvent.click(await canvas.findByRole('button', { name: `Delete ${ADD}` }));
    await expectTodos(canvas, [OPEN, RELOAD]);

    await userEvent.click(canvas.getByRole('checkbox', { name: RELOAD }));
    await userEvent.click(canvas.getByRole('button', { name: 'Clear done' }));

    await expect(await canvas.findByText('Nothing to do. Add a todo above.')).toBeVisible();
    await expect(canvas.getByRole('button', { name: 'All 0' })).toBeVisible();
  },
};

const REOPENED = { name: 'todos-reopening-story', migrations };
let reopened: Database | undefined;

/** Closes a stored database and opens it again, as a reload does. */
export const Reopening: StoryObj = {
  async beforeEach() {
    await deleteDatabase(REOPENED.name);
    return () => reopened?.close();
  },
  async play({ mount, userEvent }) {
    function open() {
      reopened = openDatabase(REOPENED);
      return mount(
        <DatabaseProvider database={reopened}>
          <TodoApp />
        </DatabaseProvider>,
      );
    }

    const before = await open();
    await userEvent.type(before.getByRole('textbox', { name: 'New todo' }), 'Stay stored{Enter}');
    await expectTodos(before, [OPEN, ADD, RELOAD, 'Stay stored']);
    await reopened?.close();

    const after = await open();
    await userEvent.type(after.getByRole('textbox', { name: 'New todo' }), 'Carry on{Enter}');
    await expectTodos(after, [OPEN, ADD, RELOAD, 'Stay stored', 'Carry on']);
  },
};
