import { Fragment } from 'react';
import { SQLocal } from 'sqlocal';
import { useReactiveQuery } from 'sqlocal/react';
import { CLEAR, CREATE, GET, INSERT, insertParams, LIST, RENAME } from '../statements.js';
import type { Store } from '../store.js';
import type { Todo } from '../todos.js';

export async function open(): Promise<Store> {
  const db = new SQLocal({
    databasePath: 'bench.sqlite',
    reactive: true,
    onInit: () => [{ sql: CREATE, params: [] }],
  });
  return {
    clear: () => db.sql(CLEAR),
    insertAll: (todos) =>
      db.batch(() => todos.map((todo) => ({ sql: INSERT, params: insertParams(todo) }))),
    get: async (id) => (await db.sql<Todo>(GET, id))[0],
    list: (limit) => db.sql<Todo>(LIST, limit),
    rename: (id, title) => db.sql(RENAME, title, id),
    hooks: {
      Provider: Fragment,
      useList: (limit) => useReactiveQuery<Todo>(db, { sql: LIST, params: [limit] }).data,
      useTodo: (id) => useReactiveQuery<Todo>(db, { sql: GET, params: [id] }).data[0],
    },
  };
}
