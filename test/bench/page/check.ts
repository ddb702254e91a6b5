import type { Todo } from './todos.js';

export function checkEqual(what: string, actual: unknown, expected: unknown): void {
  if (actual !== expected) throw new Error(`${what} is ${actual}, and should be ${expected}.`);
}

export function checkTodos(actual: readonly (Todo | undefined)[], expected: readonly Todo[]): void {
  checkEqual('The number of rows', actual.length, expected.length);
  expected.forEach((todo, index) => {
    for (const column of Object.keys(todo) as (keyof Todo)[]) {
      const value = actual[index]?.[column];
      // Naming every value would leave garbage for the next sample to collect.
      if (value !== todo[column])
        checkEqual(`The ${column} of row ${todo.id}`, value, todo[column]);
    }
  });
}
