'use client';

import { useDatabaseStatus, useMutation, useQuery } from 'react-live-sqlite';

/** Also shows the states, which the server and the first render in the browser must agree on. */
export function Todos() {
  const { state } = useDatabaseStatus();
  const todos = useQuery<{ id: number; title: string }>('SELECT * FROM todos ORDER BY id');
  const add = useMutation('INSERT INTO todos (title) VALUES (?)');
  return (
    <>
      <output>{`${state} ${todos.status}`}</output>
      <button onClick={() => add.mutate(['Buy milk'])}>Add</button>
      {todos.data?.map((todo) => (
        <p key={todo.id}>{todo.title}</p>
      ))}
    </>
  );
}
