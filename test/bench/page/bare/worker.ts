import initSqlite from '@sqlite.org/sqlite-wasm';
import { CREATE } from '../statements.js';
import type { Reply, Request } from './messages.js';
import { createRunner } from './raw-runner.js';

// The VFSes that go unused would only slow the start.
Object.assign(globalThis, {
  sqlite3ApiConfig: {
    disable: { vfs: { kvvfs: true, opfs: true, 'opfs-wl': true, 'opfs-vfs': true } },
  },
});

const reply = (message: Reply) => postMessage(message);

try {
  const sqlite = await initSqlite();
  const pool = await sqlite.installOpfsSAHPoolVfs({ initialCapacity: 3 });
  const db = new pool.OpfsSAHPoolDb('/bench.sqlite');
  db.exec('PRAGMA locking_mode = EXCLUSIVE');
  if (db.selectValue('PRAGMA journal_mode = WAL') !== 'wal') throw new Error('WAL was refused.');
  db.exec(`PRAGMA synchronous = FULL; ${CREATE}`);
  const run = createRunner(sqlite, db);

  onmessage = ({ data: { sql, values, times } }: MessageEvent<Request>) => {
    try {
      // A single statement is a transaction already.
      reply(times > 1 ? db.transaction(() => run(sql, values, times)) : run(sql, values, times));
    } catch (error) {
      reply({ error: String(error) });
    }
  };
  reply({ columns: [], values: [] });
} catch (error) {
  reply({ error: String(error) });
}
