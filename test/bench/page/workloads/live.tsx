// The workloads that end at React's commit.

import type { ComponentType } from 'react';
import { createRoot } from 'react-dom/client';
import { createArrivals } from '../arrivals.js';
import { checkEqual, checkTodos } from '../check.js';
import type { Hooks } from '../store.js';
import { spreadId, type Todo } from '../todos.js';
import type { Fixture } from './fixture.js';
import { CommitContext, Lookups, type ViewProps } from './live-views.js';

export type LiveFixture = Fixture & { hooks: Hooks };

export function mountLookups(fixture: LiveFixture, count: number) {
  return fixture.sample({ atLeast: 1, atMost: 12 }, async (index) => {
    // Rows that were never mounted before, so that no contender answers from a cache.
    const screen = await mount(fixture, Lookups, (index + 1) * count, count);
    await screen.unmount();
    return screen.mountMs;
  });
}

export async function edit(fixture: LiveFixture, View: ComponentType<ViewProps>, count: number) {
  const screen = await mount(fixture, View, 0, count);
  // A contender that runs every lookup again reaches an early row sooner, so the rows vary.
  const ms = await fixture.sample({ atLeast: 5, atMost: 24 }, (index) =>
    screen.edit(fixture.planEdit(spreadId(index, count))),
  );
  await screen.unmount();
  return ms;
}

async function mount(
  { store, hooks, expected }: LiveFixture,
  View: ComponentType<ViewProps>,
  offset: number,
  count: number,
) {
  const list = document.body.appendChild(document.createElement('ul'));
  const root = createRoot(list);
  const arrivals = createArrivals();
  const shown = () => expected.slice(offset, offset + count);
  const ids = shown().map(({ id }) => id);

  /** Keeps one sample's leftovers out of the next: a read queues behind them, then a frame. */
  async function settle(todo: Todo) {
    checkTodos([await store.get(todo.id)], [todo]);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  }

  async function timeCommit(todos: Todo[], cause: () => unknown) {
    const ms = await arrivals.time(todos, cause);
    checkEqual('The number of rows on the page', list.children.length, count);
    shown().forEach(({ title }, index) => {
      checkEqual('A row on the page', list.children[index]!.textContent, title);
    });
    await settle(todos[0]!);
    return ms;
  }

  const mountMs = await timeCommit(shown(), () =>
    root.render(
      <hooks.Provider>
        <CommitContext value={arrivals.arrive}>
          <View hooks={hooks} ids={ids} />
        </CommitContext>
      </hooks.Provider>,
    ),
  );
  return {
    mountMs,
    edit: (todo: Todo) => timeCommit([todo], () => store.rename(todo.id, todo.title)),
    async unmount() {
      root.unmount();
      list.remove();
      await settle(expected[0]!);
    },
  };
}
