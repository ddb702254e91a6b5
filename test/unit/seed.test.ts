import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openForTest } from '../support/targets.js';
import { watching } from '../support/watching.js';

const dump = `CREATE TABLE t (v);\nINSERT INTO t VALUES ('seeded');\n`;

/** Answers each request in the next of these ways. */
async function serve(...answers: ((response: ServerResponse) => void)[]) {
  const server = createServer((_, response) => answers.shift()!(response));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/seed.sql`;
}

test.each<[string, RegExp, (response: ServerResponse) => void]>([
  ['a missing file', /404/, (response) => response.writeHead(404).end()],
  ["the host's own page", /HTML/, (response) => response.end('<!doctype html><p>Home')],
  ['no answer', /fetch failed/, (response) => response.destroy()],
  ['half an answer', /terminated/, (response) => response.write(dump, () => response.destroy())],
])('%s fails the open, and the next try seeds', async (_, cause, answer) => {
  const seed = await serve(answer, (response) => response.end(dump));
  const db = openForTest({ storage: 'memory', seed, migrations: ['ALTER TABLE t ADD w'] });
  const live = await watching(db, 'SELECT * FROM t');
  await expectCode(db.ready, 'SEED_FAILED', cause);
  await db.retry();
  expect(await column(db, 'PRAGMA user_version')).toEqual([1]);
  expect(live.now).toEqual([{ v: 'seeded', w: null }]);
});

test('closing does not wait for a download that nothing needs', async () => {
  let request!: (response: ServerResponse) => void;
  const requested = new Promise<ServerResponse>((resolve) => (request = resolve));
  const db = openForTest({ storage: 'memory', seed: await serve(request) });
  const response = await requested;
  const dropped = new Promise((resolve) => response.on('close', resolve));
  await Promise.all([db.close(), dropped]);
  await expectCode(db.ready, 'DATABASE_CLOSED');
});

test('an import mends a database in memory whose seed has failed', async () => {
  const db = openForTest({ storage: 'memory', seed: () => new Blob() });
  await expectCode(db.ready, 'SEED_FAILED', /empty/);
  await db.import(new Blob([dump]));
  expect(await column(db, 'SELECT v FROM t')).toEqual(['seeded']);
});
