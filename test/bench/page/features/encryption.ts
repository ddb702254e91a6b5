import { openDatabase, type Database, type DatabaseOptions } from 'react-live-sqlite';
import { median, timed } from '../../sample.js';
import { checkEqual, checkTodos } from '../check.js';
import { CREATE, GET, INSERT, insertParams, LIST, RENAME } from '../statements.js';
import { generateTodos, newTitle, spreadId, type Todo } from '../todos.js';

const [TODOS, NOTES, TURNS, WARM_UP_TURNS] = [20_000, 100_000, 24, 4];
const FILL = `CREATE TABLE notes AS
  WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${NOTES})
  SELECT hex(randomblob(500)) AS body FROM n`;
const PLAIN: DatabaseOptions = { name: 'plain', storage: 'opfs' };
const ENCRYPTED: DatabaseOptions = {
  name: 'encrypted',
  storage: 'opfs',
  encryption: { passphrase: 'for the benchmark' },
};

const todos = generateTodos(TODOS);

/** Each gives the time of one call. The reads come first, while the rows are as they were made. */
const WORKLOADS: Record<string, (db: Database, turn: number) => Promise<number>> = {
  async pointRead(db, turn) {
    const ids = Array.from({ length: 100 }, (_, step) => spreadId(turn * 100 + step, TODOS));
    const rows: (Todo | undefined)[] = [];
    const { ms } = await timed(async () => {
      for (const id of ids) rows.push((await db.query<Todo>(GET, [id]))[0]);
    });
    checkTodos(
      rows,
      ids.map((id) => todos[id - 1]!),
    );
    return ms / ids.length;
  },
  async read10k(db) {
    const { ms, result } = await timed(() => db.query<Todo>(LIST, [10_000]));
    checkTodos(result, todos.slice(0, 10_000));
    return ms;
  },
  async write(db, turn) {
    const ids = Array.from({ length: 25 }, (_, step) => spreadId(turn * 25 + step, 1_000));
    let changes = 0;
    const { ms } = await timed(async () => {
      for (const id of ids) changes += (await db.execute(RENAME, [newTitle(), id])).changes;
    });
    checkEqual('The changed rows', changes, ids.length);
    return ms / ids.length;
  },
};

export async function measureEncryption(): Promise<Record<string, number>> {
  const [plain, encrypted] = [openDatabase(PLAIN), openDatabase(ENCRYPTED)];
  for (const db of [plain, encrypted]) {
    await db.execute(CREATE);
    await db.executeMany(INSERT, todos.map(insertParams));
  }
  const figures: Record<string, number> = {};
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const [ofPlain, ofEncrypted]: [number[], number[]] = [[], []];
    for (let turn = 0; turn < TURNS; turn++) {
      ofPlain.push(await workload(plain, turn));
      ofEncrypted.push(await workload(encrypted, turn));
    }
    figures[name] = median(ofEncrypted.slice(WARM_UP_TURNS)) / median(ofPlain.slice(WARM_UP_TURNS));
  }
  for (const db of [plain, encrypted]) {
    await db.execute(FILL);
    await db.close();
  }
  const [first, second] = [await scanCold(PLAIN), await scanCold(ENCRYPTED)];
  return {
    ...figures,
    plainScan: first.mbPerS,
    scan: second.mbPerS,
    unlock: second.openMs - first.openMs,
  };
}

/** In a new worker, so that neither SQLite's cache nor the cipher's code is warm. */
async function scanCold(options: DatabaseOptions): Promise<{ openMs: number; mbPerS: number }> {
  const db = openDatabase(options);
  const { ms: openMs } = await timed(() => db.ready);
  const { ms, result } = await timed(() =>
    db.queryOne<{ n: number }>('SELECT sum(octet_length(body)) AS n FROM notes'),
  );
  checkEqual('The bytes of the notes', result!.n, NOTES * 1_000);
  await db.close();
  return { openMs, mbPerS: result!.n / ms / 1_000 };
}
