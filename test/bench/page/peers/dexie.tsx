import { Dexie, type EntityTable } from 'dexie';
import { useLiveQuery } from 'dexie-react-hooks';
import { Fragment } from 'react';
import type { Store } from '../store.js';
import type { Todo } from '../todos.js';

export async function open(): Promise<Store> {
  // Its fastest cache: live results are shared instead of cloned. Durability is the browser's
  // default, which in Chromium does not wait for the disk.
  const db = new Dexie('bench', { cache: 'immutable' }) as Dexie & {
    todos: EntityTable<Todo, 'id'>;
  };
  db.version(1).stores({ todos: 'id' });
  await db.open();

  const get = (id: number) => db.todos.get(id);
  const list = (limit: number) => db.todos.orderBy('id').limit(limit).toArray();
  return {
    clear: () => db.todos.clear(),
    insertAll: (todos) => db.todos.bulkAdd(todos),
    get,
    list,
    rename: (id, title) => db.todos.update(id, { title }),
    hooks: {
      Provider: Fragment,
      useList: (limit) => useLiveQuery(() => list(limit), [limit]),
      useTodo: (id) => useLiveQuery(() => get(id), [id]),
    },
  };
}
