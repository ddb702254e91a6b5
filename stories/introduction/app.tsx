import { DatabaseProvider, useMutation, useQuery } from 'react-live-sqlite';

export const migrations = ['CREATE TABLE todos (id INTEGER PRIMARY KEY, title TEXT NOT NULL)'];

export const App = () => (
  <DatabaseProvider name="introduction" migrations={migrations}>
    <Todos />
  </DatabaseProvider>
);

function Todos() {
  const todos = useQuery<{ id: number; title: string }>('SELECT * FROM todos ORDER BY id');
  const add = useMutation('INSERT INTO todos (title) VALUES (?)');
  return (
    <>
      <button onClick={() => add.mutate(['Buy milk'])}>Add</button>
      {todos.data?.map((todo) => (
        <p key={todo.id}>{todo.title}</p>
      ))}
    </>
  );
}
