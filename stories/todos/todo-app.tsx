import { useState } from 'react';
import { NewTodo } from './new-todo.js';
import { StorageNote } from './storage-note.js';
import { TodoFilters, type Filter } from './todo-filters.js';
import { TodoList } from './todo-list.js';
import { TodoProgress } from './todo-progress.js';
import './todos.css';

/** No data flows through here: each part asks the database for what it shows. */
export function TodoApp() {
  const [filter, setFilter] = useState<Filter>('All');
  return (
    <main className="demo todos">
      <header>
        <h1>Todos</h1>
        <TodoProgress />
      </header>
      <div className="card">
        {/* A new todo would be invisible among the finished ones. */}
        <NewTodo onAdded={() => setFilter((shown) => (shown === 'Done' ? 'All' : shown))} />
        <TodoFilters filter={filter} onChange={setFilter} />
        <TodoList filter={filter} />
      </div>
      <StorageNote />
    </main>
  );
}
