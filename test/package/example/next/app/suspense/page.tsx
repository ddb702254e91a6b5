'use client';

import { Suspense } from 'react';
import { DatabaseProvider, useMutation, useSuspenseQuery } from 'react-live-sqlite';
import { migrations } from '../schema';

export default function Page() {
  return (
    <DatabaseProvider name="suspense" migrations={migrations}>
      <Suspense fallback={<output>Loading</output>}>
        <Todos />
      </Suspense>
    </DatabaseProvider>
  );
}

function Todos() {
  const todos = useSuspenseQuery<{ id: number; title: string }>('SELECT * FROM todos ORDER BY id');
  const add = useMutation('INSERT INTO todos (title) VALUES (?)');
  return (
    <>
      <button onClick={() => add.mutate(['Buy milk'])}>Add</button>
      {todos.data.map((todo) => (
        <p key={todo.id}>{todo.title}</p>
      ))}
    </>
  );
}
