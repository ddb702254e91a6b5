// The least that an import must do: copy a file into OPFS, flush it, and check it.

import initSqlite from '@sqlite.org/sqlite-wasm';

const CHUNK_BYTES = 4 * 2 ** 20;

onmessage = async ({ data: file }: MessageEvent<Blob>) => {
  const pool = await (await initSqlite()).installOpfsSAHPoolVfs({ name: 'plain-copy' });
  const start = performance.now();
  let at = 0;
  await pool.importDb('/copy.db', async () =>
    at < file.size ? file.slice(at, (at += CHUNK_BYTES)).arrayBuffer() : undefined,
  );
  const db = new pool.OpfsSAHPoolDb('/copy.db');
  const verdict = db.selectValue('PRAGMA integrity_check');
  db.exec('PRAGMA user_version = 1'); // A commit flushes the file.
  const ms = performance.now() - start;
  db.close();
  await pool.removeVfs();
  postMessage({ ms, verdict });
};
