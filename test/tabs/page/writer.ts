import { sql, type Database, type DatabaseError, type Row } from 'react-live-sqlite/core';
import { createRandom } from '../../support/random.js';

export type Writer = ReturnType<typeof startWriter>;

const LIVE = [
  'SELECT n FROM counter',
  'SELECT count(*) AS n FROM log',
  'SELECT * FROM log ORDER BY id DESC LIMIT 5',
];

/**
 * Makes writes of every kind without pause, each adding one numbered line to the log. A trigger
 * counts the lines. What it learns goes to the console, which outlives a tab that is killed.
 */
export function startWriter(db: Database, name: string, seed: number) {
  const random = createRandom(seed);
  const tell = (kind: string, detail: unknown) =>
    console.log(JSON.stringify({ kind, name, detail }));
  const shown: Row[][] = [];
  LIVE.forEach((query, index) =>
    db.watch(
      query,
      (rows) => (shown[index] = rows),
      ({ code }) => tell('problem', `watch: ${code}`),
    ),
  );

  async function write(n: number) {
    const insert = sql`INSERT INTO log (writer, n) VALUES (${name}, ${n}) RETURNING n`;
    const kind = random(6);
    try {
      let rows: Row[] = [{ n }];
      if (kind === 0) await db.transaction((tx) => tx.execute(insert));
      else if (kind === 1)
        await db.executeScript(`INSERT INTO log (writer, n) VALUES ('${name}', ${n})`);
      else if (kind === 2) ({ rows } = await db.executeMany(insert.sql, [insert.params]));
      else if (kind === 3) rows = (await db.batch([insert]))[0]!.rows;
      else ({ rows } = await db.execute(insert));
      tell('acknowledged', n);
      if (rows[0]?.n !== n) tell('problem', `write ${n} got the wrong result`);
      if (shown[0]![0]!.n !== shown[1]![0]!.n) tell('problem', 'two live queries show two commits');
    } catch (error) {
      const { code, message } = error as DatabaseError;
      if (kind === 0 && code === 'LEADER_CHANGED') tell('rolledBack', n);
      else tell('problem', `write ${n}: ${code} ${message}`);
    }
  }

  let isStopped = false;
  let next = 0;
  const writing = (async () => {
    while (!isStopped)
      await Promise.all(Array.from({ length: 1 + random(4) }, () => write(next++)));
  })();

  return {
    stop: () => ((isStopped = true), writing),
    /** Once nobody writes. */
    async compare() {
      const fresh = await Promise.all(LIVE.map((query) => db.query(query)));
      return { shown, fresh };
    },
  };
}
