import { sample, sampleOnce } from '../../sample.js';
import { checkTodos } from '../check.js';
import type { Store } from '../store.js';
import { generateTodos, newTitle, type Todo } from '../todos.js';

export const ROWS = 20_000;

/** A filled store, beside the rows that it should hold. */
export interface Fixture {
  store: Store;
  expected: Todo[];
  /** The expected rows that are no longer as they were generated. */
  edited: Map<number, Todo>;
  sample: typeof sample;
  /** Changes an expected row, and leaves it to the caller to make the same change in the store. */
  planEdit(id: number): Todo;
  checkFirst(count: number): Promise<void>;
}

export async function createFixture(store: Store, rows = ROWS): Promise<Fixture> {
  const expected = generateTodos(rows);
  await store.insertAll(expected);
  return fixtureOf(store, expected);
}

/** For the first use of a store that an earlier page filled. It reads nothing, which would warm it. */
export function resumeFixture(store: Store, edited: Todo[]): Fixture {
  const fixture = fixtureOf(store, generateTodos(ROWS));
  for (const todo of edited) fixture.edited.set(todo.id, (fixture.expected[todo.id - 1] = todo));
  return { ...fixture, sample: sampleOnce };
}

function fixtureOf(store: Store, expected: Todo[]): Fixture {
  const edited = new Map<number, Todo>();
  return {
    store,
    expected,
    edited,
    sample,
    planEdit(id) {
      const todo = (expected[id - 1] = { ...expected[id - 1]!, title: newTitle() });
      edited.set(id, todo);
      return todo;
    },
    checkFirst: async (count) => checkTodos(await store.list(count), expected.slice(0, count)),
  };
}
