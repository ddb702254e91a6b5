export type Todo = {
  id: number;
  title: string;
  note: string;
  done: number;
  rank: number;
  created: number;
};

/** The ids count from 1. */
export function generateTodos(count: number): Todo[] {
  return Array.from({ length: count }, (_, index) => generateTodo(index + 1));
}

export function generateTodo(id: number): Todo {
  return {
    id,
    title: `Things to get done ${String(id).padStart(6, '0')}`,
    note: `A longer note that says what has to be done for ${String(id).padStart(7, '0')}`,
    done: id % 2,
    rank: id / 8 + 0.0625,
    created: 1_700_000_000_000 + id * 1000,
  };
}

const loadedAt = Date.now();
let edits = 0;

/** Never the same twice, in this page or the next, so that every update really changes its row. */
export function newTitle(): string {
  return `Edit ${loadedAt} ${String(++edits).padStart(6, '0')}`;
}

/** An id from 1 to `count`. However few are drawn in a row, they spread evenly. */
export function spreadId(index: number, count: number): number {
  const goldenRatio = (1 + Math.sqrt(5)) / 2;
  return 1 + Math.floor(((index * goldenRatio) % 1) * count);
}
