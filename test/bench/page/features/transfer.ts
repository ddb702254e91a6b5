import { openDatabase } from 'react-live-sqlite';
import { timed } from '../../sample.js';
import { checkEqual } from '../check.js';

declare global {
  function watchHeap(): Promise<void>;
  function peakHeap(): Promise<number>;
}

const [BATCHES, BATCH_ROWS] = [48, 10_000];
const FILL = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${BATCH_ROWS})
  INSERT INTO notes (made, body) SELECT ? + i, hex(randomblob(500)) FROM n`;

export async function measureTransfer(): Promise<Record<string, number>> {
  const db = openDatabase({
    name: 'transfer',
    storage: 'opfs',
    migrations: [
      'CREATE TABLE notes (id INTEGER PRIMARY KEY, made INTEGER, body TEXT); CREATE INDEX by_made ON notes (made)',
    ],
  });
  for (let batch = 0; batch < BATCHES; batch++) await db.execute(FILL, [batch * BATCH_ROWS]);

  const { ms: exportMs, result: file } = await timed(() => db.export());
  await db.execute('DELETE FROM notes WHERE id = 1');
  const { ms: importMs } = await timed(() => db.import(file));
  checkEqual(
    'The number of rows',
    (await db.queryOne('SELECT count(*) AS n FROM notes'))!.n,
    BATCHES * BATCH_ROWS,
  );

  // Once more, since the sampling would slow it down.
  await watchHeap();
  await db.import(await db.export());
  const heap = (await peakHeap()) + (await db.stats()).heapBytes;
  await db.close();
  return {
    bytes: file.size,
    export: exportMs,
    import: importMs,
    plain: await copyAndCheck(file),
    heap,
  };
}

async function copyAndCheck(file: Blob): Promise<number> {
  const worker = new Worker(new URL('./plain-copy.worker.ts', import.meta.url), { type: 'module' });
  worker.postMessage(file);
  const { data } = await new Promise<MessageEvent>((resolve) => (worker.onmessage = resolve));
  worker.terminate();
  checkEqual('The plain copy', data.verdict, 'ok');
  return data.ms;
}
