// @vitest-environment jsdom

import { cleanup, configure, fireEvent, render, screen, waitFor } from '@testing-library/react';
import { DatabaseProvider, openDatabase } from 'react-live-sqlite';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { migrations } from '../next/app/schema';
import { Todos } from '../next/app/todos';

afterEach(cleanup);

// The defaults are too short for a busy machine.
const timeout = 60_000;
configure({ asyncUtilTimeout: timeout });
vi.setConfig({ testTimeout: 2 * timeout });

function renderTodos() {
  render(
    <DatabaseProvider storage="memory" migrations={migrations}>
      <Todos />
    </DatabaseProvider>,
  );
}

const todos = () => screen.queryAllByText('Buy milk');
const add = () => fireEvent.click(screen.getByText('Add'));

test.each(['first', 'second'])('the %s test has a database of its own', async () => {
  renderTodos();
  await screen.findByText('ready success');
  expect(todos()).toHaveLength(0);
  add();
  await waitFor(() => expect(todos()).toHaveLength(1));
});

test('a test fills and reads the database that it passes in', async () => {
  const db = openDatabase({ storage: 'memory', migrations });
  onTestFinished(() => db.close());
  await db.execute("INSERT INTO todos (title) VALUES ('Buy milk')");
  render(
    <DatabaseProvider database={db}>
      <Todos />
    </DatabaseProvider>,
  );
  await screen.findByText('Buy milk');
  add();
  await waitFor(() => expect(todos()).toHaveLength(2));
  expect(await db.queryOne('SELECT count(*) AS n FROM todos')).toEqual({ n: 2 });
});

describe('under fake timers', () => {
  afterEach(() => void vi.useRealTimers());

  test.each(['first', 'second'])('the %s test waits with vi.waitFor', async () => {
    vi.useFakeTimers();
    renderTodos();
    await vi.waitFor(() => screen.getByText('ready success'), timeout);
    expect(todos()).toHaveLength(0);
    add();
    await vi.waitFor(() => expect(todos()).toHaveLength(1), timeout);
  });

  test('Testing Library waits, where they advance by themselves', async () => {
    vi.useFakeTimers({ shouldAdvanceTime: true });
    renderTodos();
    await screen.findByText('ready success');
    add();
    await waitFor(() => expect(todos()).toHaveLength(1));
  });
});
