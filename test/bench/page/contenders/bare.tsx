// The floor: our engine and storage behind one message a call, with no tracking, tabs or checks.

import type { Reply, Request, Value } from '../bare/messages.js';
import { CLEAR, GET, INSERT, insertParams, LIST, RENAME } from '../statements.js';
import type { Store } from '../store.js';
import type { Todo } from '../todos.js';

export async function open(): Promise<Store> {
  const worker = new Worker(new URL('../bare/worker.ts', import.meta.url), { type: 'module' });
  // The worker answers in order, so calls need no ids.
  const waiting: ((reply: Reply) => void)[] = [];
  worker.onmessage = ({ data }: MessageEvent<Reply>) => waiting.shift()!(data);

  const nextReply = () =>
    new Promise<Todo[]>((resolve, reject) => {
      waiting.push((reply) =>
        'error' in reply ? reject(new Error(reply.error)) : resolve(rowsOf(reply)),
      );
    });
  const call = (sql: string, values: Value[] = [], times = 1) => {
    worker.postMessage({ sql, values, times } satisfies Request);
    return nextReply();
  };

  await nextReply();
  return {
    clear: () => call(CLEAR),
    insertAll(todos) {
      // Several times faster than flatMap.
      const values: Value[] = [];
      for (const todo of todos) values.push(...insertParams(todo));
      return call(INSERT, values, todos.length);
    },
    get: async (id) => (await call(GET, [id]))[0],
    list: (limit) => call(LIST, [limit]),
    rename: (id, title) => call(RENAME, [title, id]),
  };
}

function rowsOf({ columns, values }: { columns: string[]; values: Value[] }): Todo[] {
  const rows: Todo[] = [];
  for (let at = 0; at < values.length;) {
    const row: Record<string, Value> = {};
    for (const column of columns) row[column] = values[at++] as Value;
    rows.push(row as Todo);
  }
  return rows;
}
