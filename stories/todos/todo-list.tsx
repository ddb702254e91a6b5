import { keepPreviousData } from '@tanstack/react-query';
import { sql, useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import type { Todo } from './schema.js';
import type { Filter } from './todo-filters.js';
import { TodoItem } from './todo-item.js';

const VIEWS = {
  All: { where: sql`TRUE`, empty: 'Nothing to do. Add a todo above.' },
  Active: { where: sql`NOT done`, empty: 'All done. Enjoy your day.' },
  Done: { where: sql`done`, empty: 'Nothing is done yet.' },
};

export function TodoList({ filter }: { filter: Filter }) {
  const { where, empty } = VIEWS[filter];
  const todos = useQuery<Todo>(sql`SELECT id, title, done FROM todos WHERE ${where} ORDER BY id`, {
    placeholderData: keepPreviousData,
  });

  if (todos.error) return <ErrorMessage error={todos.error} />;
  if (!todos.data?.length) {
    const isLoading = todos.isPending || todos.isPlaceholderData;
    return <p className="todo-empty muted">{isLoading ? 'Loading…' : empty}</p>;
  }
  return (
    <ul aria-label="Todos">
      {todos.data.map((todo) => (
        <TodoItem key={todo.id} todo={todo} />
      ))}
    </ul>
  );
}
