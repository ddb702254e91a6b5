// `formats/` keeps what the first release of each format wrote. Never change or remove a file there.
// What a browser stores is in `test/tabs/stored-formats.test.ts`, as is a file under a passphrase.

import { copyFileSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import type { Database } from 'react-live-sqlite/core';
import { createSyncHandler, postgresStore } from 'react-live-sqlite/server';
import { startSync, type Sync } from 'react-live-sqlite/sync';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { SyncReply, SyncRequest } from '../../src/contract/sync/wire.js';
import { listed } from '../support/devices.js';
import { newPath, openFile } from '../support/file-target.js';
import { headersFor } from '../support/grant-headers.js';
import { startPostgres } from '../support/postgres.js';
import { openMemory } from '../support/targets.js';
import { startWorkerd } from '../support/workerd.js';
import { GRANT, LONG_ID, NOTES, OPTIONS, READ, WRITES } from './formats/device.js';
import { replyOf, requestOf } from './handler/requests.js';

const urlOf = (name: string) => new URL(`formats/${name}`, import.meta.url);
const kept = (name: string) => readFileSync(urlOf(name));

describe('history', () => {
  const rowsIn = (delta: Uint8Array) =>
    String(gunzipSync(delta)).trim().split('\n').slice(1, -1).sort();

  async function expectEveryStamp(db: Database) {
    expect(await db.query(READ)).toEqual(NOTES);
    const delta = new Uint8Array(await (await db.history.exportDelta()).arrayBuffer());
    expect(rowsIn(delta)).toEqual(rowsIn(kept('delta-1.gz')));
  }

  test('a delta of version 1 gives its rows and stamps', async () => {
    const db = await openMemory(OPTIONS);
    await db.history.importDelta(new Blob([kept('delta-1.gz')]));
    expect(await listed(db)).toEqual(['unique notes rival,1']);
    await expectEveryStamp(db);
  });

  test.each(['history.sqlite.gz', 'history.sql'])(
    'the export %s gives its rows, stamps and conflicts',
    async (name) => {
      const db = await openMemory(OPTIONS);
      await db.import(kept(name));
      expect((await listed(db)).sort()).toEqual(['deleted notes lost,1', 'unique notes rival,1']);
      await expectEveryStamp(db);
    },
  );
});

test('a file under a key opens, with the commit that is only in its WAL', async () => {
  const path = newPath();
  for (const suffix of ['', '-wal']) copyFileSync(urlOf(`under-a-key.db${suffix}`), path + suffix);
  const key = Uint8Array.from({ length: 32 }, (_, at) => 7 * at);
  const db = await openFile(path, { encryption: { key } });
  expect(await db.query('SELECT * FROM t')).toEqual([{ v: 'in the file' }, { v: 'in the WAL' }]);
});

describe('sync protocol 1', () => {
  const EXCHANGES: { request: SyncRequest; reply: SyncReply }[] = JSON.parse(
    String(kept('protocol-1.json')),
  );

  test("today's device sends what that one sent, and understands the replies", async () => {
    const db = await openMemory(OPTIONS);
    const clock = vi.spyOn(Date, 'now');
    onTestFinished(() => clock.mockRestore());
    const sent: unknown[] = [];
    for (const { now, script, exchangesUntil } of WRITES) {
      clock.mockReturnValue(now);
      await db.executeScript(script);
      let sync!: Sync;
      // The request after the last one shows that its reply has been taken in.
      await new Promise<void>((resolve) => {
        async function fetch(_url: string, { body }: RequestInit) {
          if (sent.length === exchangesUntil) return new Promise<never>(() => resolve());
          return Response.json(EXCHANGES[sent.push(JSON.parse(body as string)) - 1]!.reply);
        }
        sync = startSync(db, { url: 'http://localhost/sync', fetch });
      });
      await sync.stop();
    }
    expect(sent).toMatchObject(EXCHANGES.map(({ request }) => request));
    expect(await db.query(READ)).toEqual(NOTES);
    expect(await listed(db)).toEqual(['refused rules mine']);
  });

  /** The device goes on with its digest and its cursor, and its edits find the rows that are stored. */
  async function expectToGoOn(post: (request: SyncRequest) => Promise<Response>) {
    const { request, reply } = EXCHANGES.at(-1)!;
    const answer = await replyOf(post(request));
    expect(answer).toMatchObject({ ...reply, cursor: expect.any(String) });
    expect(await replyOf(post({ ...request, cursor: answer.cursor, rows: [] }))).toMatchObject({
      isRestart: false,
      rows: [],
    });
  }

  const MERGED = { tbl: 'notes', key: [LONG_ID, 1], data: { title: 'theirs', extra: 1 } };

  test("is answered from PostgreSQL's tables", async () => {
    const postgres = await startPostgres();
    const pool = new pg.Pool({ connectionString: postgres.url });
    onTestFinished(() => pool.end().finally(postgres.stop));
    await pool.query(String(kept('postgres.sql')));
    const handler = createSyncHandler({ store: postgresStore(pool), authorize: () => GRANT });
    await expectToGoOn((request) => handler(requestOf(request)));
    const { rows } = await pool.query('SELECT tbl, key, data FROM sqlitelive_synced');
    expect(rows).toHaveLength(NOTES.length);
    expect(rows).toContainEqual(MERGED);
  });

  test("is answered from a Durable Object's tables, whose migrations are known too", async () => {
    const workerd = await startWorkerd(urlOf('kept-space.ts'), {
      objects: { SPACES: 'KeptSpace' },
      variables: { TABLES: String(kept('durable-object.sql')).trim() },
    });
    onTestFinished(workerd.stop);
    const headers = { 'content-type': 'application/json', ...headersFor(GRANT) };
    const post = (path: string, body?: object) =>
      fetch(workerd.url + path, { method: 'POST', headers, body: JSON.stringify(body) });
    await expectToGoOn((request) => post('/sync', request));
    const rows = await (await post('/rows')).json();
    expect(rows).toHaveLength(NOTES.length);
    expect(rows).toContainEqual(MERGED);
    expect(await (await post('/migrate')).json()).toEqual(['ready', 'MIGRATION_FAILED']);
  });
});
