import { checkTodos } from '../check.js';
import type { Store } from '../store.js';
import { generateTodos, newTitle, type Todo } from '../todos.js';

export const ROWS = 20_000;

/** A filled store, beside the rows that it should hold. */
export interface Fixture {
  store: Store;
  expected: Todo[];
  /** Changes an expected row, and leaves it to the caller to make the same change in the store. */
  planEdit(id: number): Todo;
  checkFirst(count: number): Promise<void>;
}

export async function createFixture(store: Store, rows = ROWS): Promise<Fixture> {
  const expected = generateTodos(rows);
  await store.insertAll(expected);
  return {
    store,
    expected,
    planEdit: (id) => (expected[id - 1] = { ...expected[id - 1]!, title: newTitle() }),
    checkFirst: async (count) => checkTodos(await store.list(count), expected.slice(0, count)),
  };
}
