import { useLayoutEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { DatabaseProvider, openDatabase, useQuery, type Database } from 'react-live-sqlite';
import { startSync, type Sync } from 'react-live-sqlite/sync';
import { median, timed } from '../../sample.js';
import { createArrivals } from '../arrivals.js';
import { checkEqual } from '../check.js';
import { watchPauses } from '../pauses.js';
import { newTitle, type Todo } from '../todos.js';
import { FILL, migrations, ratioOf, RENAME } from './recorded-todos.js';

declare global {
  /** The runner gives these. */
  function syncUrl(): Promise<string>;
  function growSpace(space: string, rows: number): Promise<void>;
}

const [ROWS, EDITS] = [100_000, 40];

function open(name: string): Database {
  return openDatabase({ name, storage: 'opfs', migrations, history: ['todos'] });
}

async function countOf(db: Database): Promise<number> {
  return (await db.queryOne<{ n: number }>('SELECT count(*) AS n FROM todos'))!.n;
}

function List({ arrive }: { arrive(id: number, title: string): void }) {
  const { data } = useQuery<Todo>(
    'SELECT CAST(substr(id, 6) AS INTEGER) AS id, title FROM todos ORDER BY todos.id LIMIT 50',
  );
  useLayoutEffect(() => data?.forEach(({ id, title }) => arrive(id, title)), [data, arrive]);
  return data?.map(({ id, title }) => <p key={id}>{title}</p>);
}

/** From an update's call on one device to React's commit on the other. */
async function timeEdits(from: Database, to: Database): Promise<number[]> {
  const arrivals = createArrivals();
  const root = createRoot(document.body.appendChild(document.createElement('div')));
  root.render(
    <DatabaseProvider database={to}>
      <List arrive={arrivals.arrive} />
    </DatabaseProvider>,
  );
  const times: number[] = [];
  while (times.length < EDITS) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    const todo = { id: 1, title: newTitle() } as Todo;
    times.push(await arrivals.time([todo], () => from.execute(RENAME, [todo.title, todo.id])));
  }
  root.unmount();
  return times;
}

export async function measureSync(): Promise<Record<string, number>> {
  const url = await syncUrl();
  const start = (db: Database, space: string): Sync => startSync(db, { url, headers: { space } });
  const [first, second, small] = [open('first'), open('second'), open('small')];
  await first.execute(FILL, [1, ROWS], { undo: false });
  await small.execute(FILL, [1, 1_000]);
  await second.ready;

  const longestPause = watchPauses();
  const sender = start(first, 'large');
  const push = await timed(sender.now);
  const large = start(second, 'large');
  const pull = await timed(large.now);
  const pause = longestPause();
  checkEqual('The synced rows', await countOf(second), ROWS);

  const edits = await timeEdits(first, second);
  await sender.stop();

  await growSpace('large', 1_000_000 - ROWS);
  await large.now();
  checkEqual('The synced rows', await countOf(second), 1_000_000);
  const little = start(small, 'small');
  await little.now();
  const idle = await ratioOf([large, little], async ({ now }) => (await timed(now)).ms);

  for (const db of [first, second, small]) await db.close();
  return {
    push: (ROWS / push.ms) * 1_000,
    pull: (ROWS / pull.ms) * 1_000,
    pause,
    edit: median(edits),
    slowestEdit: Math.max(...edits),
    idle,
  };
}
