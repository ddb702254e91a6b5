import { waitFor } from '@testing-library/react';
import { useLiveQuery, type Database, type Snapshot, type Transaction } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { deferred } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import {
  expectLiveQueries,
  expectText,
  expectToSettle,
  migrations,
  renderWith,
  textOf,
  type Todo,
} from './rendering.js';

/** Mounts the hook, and keeps each value that it has shown. */
function mount<T>(db: Database, read: (tx: Snapshot) => Promise<T>) {
  const values: unknown[] = [];
  function Value() {
    const { data, error } = useLiveQuery(['value'], read);
    if (data !== undefined && data !== values.at(-1)) values.push(data);
    return error ? ((error as { code?: string }).code ?? error.message) : JSON.stringify(data);
  }
  return { values: values as T[], ...renderWith(db, <Value />) };
}

const accounts = [
  `CREATE TABLE a (n); CREATE TABLE b (n); INSERT INTO a VALUES (100); INSERT INTO b VALUES (0)`,
];
const transfer = (db: Database) => db.batch(['UPDATE a SET n = n - 1', 'UPDATE b SET n = n + 1']);
const numberOf = async (tx: Snapshot, text: string, params: number[] = []) =>
  (await tx.queryOne<{ n: number }>(text, params))!.n;

test('it depends on what its last run read, and on nothing else', async () => {
  const db = await openMemory({ migrations: accounts });
  let runs = 0;
  const { container, unmount } = mount(db, async (tx) => {
    runs++;
    const a = await numberOf(tx, 'SELECT n FROM a');
    return a > 0 ? a : numberOf(tx, 'SELECT n FROM b');
  });
  await expectText(container, '100');
  await db.execute('UPDATE b SET n = 7');
  await expectLiveQueries(db, 1);
  expect(runs).toBe(1);
  await db.execute('UPDATE a SET n = 0');
  await expectText(container, '7');
  await db.execute('UPDATE b SET n = 8');
  await expectText(container, '8');
  await db.execute('UPDATE a SET n = 5');
  await expectText(container, '5');
  await expectLiveQueries(db, 1);
  unmount();
  await expectLiveQueries(db, 0);
});

test('a commit between two reads is not held up, and is never seen by one of them alone', async () => {
  const db = await openMemory({ migrations: accounts });
  let between: (() => Promise<unknown>) | undefined = () => transfer(db);
  const { container, values } = mount(db, async (tx) => {
    const a = await numberOf(tx, 'SELECT n FROM a');
    const write = between;
    between = undefined;
    await write?.();
    return [a, await numberOf(tx, 'SELECT n FROM b')];
  });
  await expectText(container, '[99,1]');
  between = () => transfer(db);
  await transfer(db);
  await expectText(container, '[97,3]');
  expect(values.map(([a, b]) => a! + b!)).toEqual(values.map(() => 100));
});

test('a commit that changes a read which the run has yet to make brings another run', async () => {
  const db = await openMemory({ migrations: accounts });
  let between: (() => Promise<unknown>) | undefined;
  const { container } = mount(db, async (tx) => {
    const a = await numberOf(tx, 'SELECT n FROM a');
    const write = between;
    between = undefined;
    await write?.();
    return [a, await numberOf(tx, 'SELECT n FROM b')];
  });
  await expectText(container, '[100,0]');
  between = () => db.execute('UPDATE b SET n = 7');
  await db.execute('UPDATE a SET n = 1');
  await expectText(container, '[1,7]');
});

test('a callback that dawdles in its transaction holds up writes only briefly', async () => {
  const db = await openMemory({ migrations: accounts });
  let runs = 0;
  const errors: Error[] = [];
  const { container } = mount(db, async (tx) => {
    const run = ++runs;
    try {
      // These writes cut off two runs, so the third is in a transaction, and its write has to wait.
      await numberOf(tx, 'SELECT n FROM a').finally(() => run <= 3 && transfer(db));
      return await numberOf(tx, 'SELECT n + 0 * ? n FROM b', [run]);
    } catch (error) {
      errors.push(error as Error);
      throw error;
    }
  });
  await expectText(container, '3');
  // It was not the idle limit of an ordinary transaction that ended the wait.
  await expect.poll(() => errors.map(String)).toEqual([expect.stringContaining('idle for 200 ms')]);
});

test('reads that depend on one another keep up with writes that never pause', async () => {
  const db = await openMemory({ migrations: accounts });
  let isWriting = true;
  const writer = async () => {
    while (isWriting) await transfer(db);
  };
  const writing = Promise.all([writer(), writer()]);
  const { values } = mount(db, async (tx) => {
    const a = await numberOf(tx, 'SELECT n FROM a');
    const sum = await numberOf(tx, 'SELECT n + ? n FROM b', [a]);
    return { a, sum, same: await numberOf(tx, 'SELECT n - ? n FROM a', [a]) };
  });
  try {
    await waitFor(() => expect(values.length).toBeGreaterThan(5));
  } finally {
    isWriting = false;
    await writing;
  }
  const last = await numberOf(db, 'SELECT n FROM a');
  await waitFor(() => expect(values.at(-1)!.a).toBe(last));
  expect(values.filter(({ sum, same }) => sum !== 100 || same !== 0)).toEqual([]);
  expect(values.map(({ a }) => a)).toEqual(values.map(({ a }) => a).sort((x, y) => y - x));
  await expectLiveQueries(db, 3);
});

test('unchanged parts keep their identity, though the callback changes its rows', async () => {
  const db = await openMemory({ migrations });
  const { values } = mount(db, async (tx) => {
    const todos = await tx.query<Todo>('SELECT * FROM todos ORDER BY id DESC');
    for (const todo of todos) todo.title += '!';
    return { todos, since: new Date(0) };
  });
  await waitFor(() => expect(values).toHaveLength(1));
  await db.execute(`INSERT INTO todos (title) VALUES ('c')`);
  await waitFor(() => expect(values).toHaveLength(2));
  const [before, after] = values as [(typeof values)[0], (typeof values)[0]];
  expect(after.todos.map(({ title }) => title)).toEqual(['c!', 'b!', 'a!']);
  expect(after.todos[1]).toBe(before.todos[0]);
  expect(after.since).toBe(before.since);
});

test('it shows what the callback throws, recovers, and gives null for undefined', async () => {
  const db = await openMemory({ migrations });
  const { container } = mount(db, async (tx) => {
    const [row] = await tx.query('SELECT * FROM later');
    if (row) throw new Error('not empty');
  });
  await expectText(container, 'SQLITE_ERROR');
  await db.execute('CREATE TABLE later AS SELECT 1');
  await expectText(container, 'not empty');
  await db.execute('DELETE FROM later');
  await expectText(container, 'null');
});

test('a value that throws when it is read is the error, and the next one still comes', async () => {
  const db = await openMemory({ migrations: accounts });
  const { container } = mount(db, async (tx) => {
    const n = await numberOf(tx, 'SELECT n FROM b');
    return {
      get n() {
        if (n === 1) throw new Error('unreadable');
        return n;
      },
    };
  });
  for (const text of ['{"n":0}', 'unreadable', '{"n":2}']) {
    await expectText(container, text);
    await transfer(db);
  }
});

test('NaN is a value like any other', async () => {
  const useText = () => String(useLiveQuery('mean', () => NaN).data);
  await expectToSettle(await openMemory(), useText, 'NaN');
});

test.each([
  (tx: Snapshot) => tx.query('DELETE FROM todos'),
  (tx: Snapshot) => (tx as Transaction).execute('DELETE FROM todos'),
])('it refuses to write', async (write) => {
  const db = await openMemory({ migrations });
  await expectText(mount<unknown>(db, write).container, 'WRITE_IN_QUERY');
  expect(await db.query('SELECT * FROM todos')).toHaveLength(2);
});

test('a new key is a new query, and a run of the old one cannot overwrite it', async () => {
  const db = await openMemory({ migrations });
  const gate = deferred();
  const Title = ({ id }: { id: bigint }) =>
    textOf(
      useLiveQuery(['todo', { id }], async (tx) => {
        if (id === 1n) await gate.promise;
        return tx.queryOne('SELECT * FROM todos WHERE id = ?', [id]);
      }) as never,
    );
  const { container, rerender } = renderWith(db, <Title id={1n} />);
  rerender(<Title id={2n} />);
  await expectText(container, 'b');
  gate.resolve();
  await expectLiveQueries(db, 1);
  expect(container.textContent).toBe('b');
});

test('closing the database under a run ends it', async () => {
  const db = await openMemory({ migrations });
  const { container } = mount(db, async (tx) => {
    const reading = tx.query('SELECT * FROM todos');
    void db.close();
    await reading;
    return tx.query('SELECT 1');
  });
  await expectText(container, 'DATABASE_CLOSED');
});
