import {
  DatabaseProvider,
  openDatabase,
  useQuery,
  useQueryOne,
  type Database,
  type DatabaseStatus,
} from 'react-live-sqlite';
import { checkEqual } from './check.js';
import { CLEAR, CREATE, GET, INSERT, insertParams, LIST, RENAME } from './statements.js';
import type { Store } from './store.js';
import type { Todo } from './todos.js';

export function storeOf(db: Database): Store {
  return {
    clear: () => db.execute(CLEAR),
    insertAll: (todos) => db.executeMany(INSERT, todos.map(insertParams)),
    get: async (id) => (await db.queryOne<Todo>(GET, [id])) ?? undefined,
    list: (limit) => db.query<Todo>(LIST, [limit]),
    rename: (id, title) => db.execute(RENAME, [title, id]),
    hooks: {
      Provider: ({ children }) => <DatabaseProvider database={db}>{children}</DatabaseProvider>,
      useList: (limit) => useQuery<Todo>(LIST, [limit]).data,
      useTodo: (id) => useQueryOne<Todo>(GET, [id]).data ?? undefined,
    },
  };
}

/** Opens with the default settings, and makes sure that the figures are what their label says. */
export async function openOurs(
  options: { name: string; storage?: 'indexeddb' },
  expected: Pick<DatabaseStatus, 'storage' | 'role'>,
): Promise<Database> {
  const db = openDatabase({ ...options, migrations: [CREATE] });
  await db.ready;
  checkEqual('The storage', db.getStatus().storage, expected.storage);
  checkEqual("The tab's role", db.getStatus().role, expected.role);
  return db;
}
