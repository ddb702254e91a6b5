import { PowerSyncContext, useQuery } from '@powersync/react';
import { PowerSyncDatabase, Schema, WASQLiteVFS } from '@powersync/web';
import { CLEAR, CREATE, GET, INSERT, insertParams, LIST, RENAME } from '../statements.js';
import type { Store } from '../store.js';
import type { Todo } from '../todos.js';

/** No delay before a query runs again, and no render to say that it is running. */
const WATCH = { throttleMs: 0, reportFetching: false };

export async function open(): Promise<Store> {
  // It is never connected. A plain table spares it the JSON views and the upload queue.
  const db = new PowerSyncDatabase({
    schema: new Schema({}),
    database: {
      dbFilename: 'bench.sqlite',
      vfs: WASQLiteVFS.OPFSCoopSyncVFS,
      enableMultiTabs: false,
      preparedStatementsCache: 200,
    },
  });
  await db.execute(CREATE);
  return {
    clear: () => db.execute(CLEAR),
    insertAll: (todos) =>
      db.writeTransaction((tx) => tx.executeBatch(INSERT, todos.map(insertParams))),
    get: async (id) => (await db.getOptional<Todo>(GET, [id])) ?? undefined,
    list: (limit) => db.getAll<Todo>(LIST, [limit]),
    rename: (id, title) => db.execute(RENAME, [title, id]),
    hooks: {
      Provider: ({ children }) => <PowerSyncContext value={db}>{children}</PowerSyncContext>,
      useList: (limit) => useQuery<Todo>(LIST, [limit], WATCH).data,
      useTodo: (id) => useQuery<Todo>(GET, [id], WATCH).data[0],
    },
  };
}
