// `formats/` keeps what each stored format's first release wrote. Never change or remove a file there.
// To add one for a new format, run this test with KEEP_FORMAT=1.

import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { PGlite } from '@electric-sql/pglite';
import type { Page } from 'playwright';
import { ftsIndex, type DatabaseOptions } from 'react-live-sqlite/core';
import { exportCsv, importCsv } from 'react-live-sqlite/csv';
import { createSyncHandler, postgresStore } from 'react-live-sqlite/server';
import { expect, onTestFinished, test } from 'vitest';
import { FORMATS } from '../../src/contract/stored/site-database.js';
import { filesBeside, newPath, openFile } from '../support/file-target.js';
import { openMemory } from '../support/targets.js';
import { Browser, column, crash, execute, open } from './support/browser.js';
import { readSiteData, writeSiteData, type SiteData } from './support/site-data.js';
import { serveSite } from './support/site.js';

const site = serveSite('formats');
const folder = join(import.meta.dirname, 'formats');

const NAME = 'notes/é';
const STORAGES = ['opfs', 'indexeddb'] as const;
const TABLE = 'CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT, extra)';
/** Its keys are not SQLite's own numbers. The server lets nobody write to the second table. */
const SYNCED_TABLES = `${TABLE.replace('INTEGER', 'INT')}; CREATE TABLE rules (id TEXT PRIMARY KEY)`;
const FIRST_ROWS = `INSERT INTO notes VALUES (1, '=café' || char(0, 13, 10), x'00ff'), (2, '', 9007199254740993)`;
const LAST_ROW = `INSERT INTO notes VALUES (3, NULL, 0.1)`;
const LATER_ROW = `INSERT INTO notes (id, body) VALUES (4, 'later')`;
const NOTES = [
  { id: 1, body: '=café\0\r\n', extra: new Uint8Array([0, 255]) },
  { id: 2, body: '', extra: 9007199254740993n },
  { id: 3, body: null, extra: 0.1 },
];
const SEARCH = `SELECT rowid FROM notes_fts('cafe OR later')`;
const IS_MIGRATED = { migrations: ['is not run again', 'nor is this'] };

/** What each format is written and opened with. */
const OPTIONS: Record<number, DatabaseOptions> = {
  [FORMATS.plain]: {},
  [FORMATS.encrypted]: { encryption: { passphrase: 'kept for good, café' } },
  [FORMATS.history]: { history: ['notes', 'rules'] },
};
const pathOf = (format: number) => join(folder, `${format}.json.gz`);

interface Kept {
  site: SiteData;
  /** Under Node: by name, in base 64. A plain file's format is SQLite's, and is not kept. */
  files?: string[][];
  /** In base 64. */
  exports: Record<'sqlite' | 'sql' | 'csv', string>;
}

function serveSync() {
  const pglite = new PGlite();
  onTestFinished(() => pglite.close());
  const store = postgresStore(pglite);
  const authorize = ({ url }: Request) => ({ space: url, writableTables: ['notes'] });
  const handler = createSyncHandler({ store, authorize, holdMs: 0 });
  return async (url: string, init: RequestInit) => (await handler(new Request(url, init))).text();
}

/**
 * Each database has been through an import, and its tab dies with the last commit still in the WAL.
 * One with history has synced before that commit, and has had a row refused.
 */
async function storeWithTodaysCode(secret: DatabaseOptions): Promise<Kept> {
  const browser = await Browser.launch(site);
  const page = await browser.tab();
  if (secret.history) await page.exposeFunction('askServer', serveSync());
  let files: string[] = [];
  for (const storage of STORAGES) {
    files = await page.evaluate(
      async ({ options, table, first, last }) => {
        const db = lib.openDatabase({
          ...options,
          migrations: [table, lib.ftsIndex('notes', ['body']).migration],
        });
        await db.execute(first);
        await db.import(await db.export());
        if (options.history) {
          await db.execute(`INSERT INTO rules VALUES ('mine')`);
          const sync = syncEntry.startSync(db, {
            url: `http://localhost/${options.storage}`,
            fetch: async (url, { method, headers, body }) =>
              new Response(await Reflect.get(window, 'askServer')(url, { method, headers, body })),
          });
          await sync.now().catch(() => {});
          await sync.stop();
          await db.history.checkpoint();
        }
        await db.execute(last);
        return Promise.all(
          [await db.export(), await lib.dumpSql(db)].map(async (file) =>
            btoa(Array.from(await file.bytes(), (byte) => String.fromCharCode(byte)).join('')),
          ),
        );
      },
      {
        options: { name: NAME + storage, storage, ...secret },
        table: secret.history ? SYNCED_TABLES : TABLE,
        first: FIRST_ROWS,
        last: LAST_ROW,
      },
    );
  }
  await crash(page);
  const [sqlite, sql] = files as [string, string];
  const csv = await exportCsv(
    await openMemory({ seed: () => Buffer.from(sqlite, 'base64') }),
    'SELECT * FROM notes',
  );
  return {
    site: await readSiteData(await browser.tab()),
    files: secret.encryption ? await storeFile(secret) : undefined,
    exports: { sqlite, sql, csv: Buffer.from(await csv.arrayBuffer()).toString('base64') },
  };
}

/** As a killed process leaves it, with the last commit still in the WAL. */
async function storeFile(secret: DatabaseOptions) {
  const path = newPath();
  const migrations = [TABLE, ftsIndex('notes', ['body']).migration];
  const db = await openFile(path, { migrations, ...secret });
  for (const sql of [FIRST_ROWS, 'PRAGMA wal_checkpoint(TRUNCATE)', LAST_ROW])
    await db.execute(sql);
  return filesBeside(path) as string[][];
}

async function expectFileWhole(files: string[][], secret: DatabaseOptions) {
  const path = newPath();
  expect(files.map(([name]) => name)).toEqual(['test.db', 'test.db-wal']);
  for (const [name, bytes] of files) writeFileSync(join(dirname(path), name!), bytes!, 'base64');
  const db = await openFile(path, { ...IS_MIGRATED, ...secret });
  expect(await db.query('SELECT * FROM notes')).toEqual(NOTES);
  await db.execute(LATER_ROW);
  expect(await db.query(SEARCH)).toEqual([{ rowid: 1 }, { rowid: 4 }]);
  expect(await db.query('PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
}

/** It goes on from its cursor, with the row that is pending and the one that was refused. */
async function expectSyncToResume(page: Page) {
  expect(await page.evaluate(() => db.history.conflicts())).toMatchObject([
    { table: 'rules', key: { id: 'mine' }, reason: 'refused' },
  ]);
  const body = await page.evaluate(async () => {
    let sync!: ReturnType<typeof syncEntry.startSync>;
    const sent = await new Promise((resolve) => {
      const fetch = (_: string, { body }: RequestInit) => new Promise<never>(() => resolve(body));
      sync = syncEntry.startSync(db, { url: '/unused', fetch });
    });
    await sync.stop();
    return sent as string;
  });
  expect(JSON.parse(body)).toMatchObject({
    space: expect.any(String),
    cursor: expect.stringMatching(/^2\.1\./),
    rows: [
      ['rules', ['tmine'], expect.anything()],
      ['notes', ['i3'], expect.anything()],
    ],
  });
}

async function expectWhole(kept: Kept, secret: DatabaseOptions) {
  if (kept.files) await expectFileWhole(kept.files, secret);
  const page = await (await Browser.launch(site)).tab();
  await writeSiteData(page, kept.site);
  for (const storage of STORAGES) {
    await open(page, { name: NAME + storage, ...IS_MIGRATED, ...secret });
    expect(await page.evaluate(() => db.getStatus().storage)).toBe(storage);
    expect(await page.evaluate(() => db.query('SELECT * FROM notes'))).toEqual(NOTES);
    if (secret.history) await expectSyncToResume(page);
    expect(await execute(page, LATER_ROW)).toBe('ok');
    expect(await column(page, SEARCH)).toEqual([1, 4]);
    expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
    if (!secret.history) continue;
    await page.evaluate(async () => db.history.restore((await db.history.checkpoints())[0]!.id));
    expect(await page.evaluate(() => db.query('SELECT * FROM notes'))).toEqual(NOTES.slice(0, 2));
  }
  const db = await openMemory();
  for (const form of ['sqlite', 'sql'] as const) {
    await db.import(Buffer.from(kept.exports[form], 'base64'));
    expect([await db.query('SELECT * FROM notes'), await db.query(SEARCH)]).toEqual([
      NOTES,
      [{ rowid: 1 }],
    ]);
  }
  await db.execute('DELETE FROM notes');
  await importCsv(db, 'notes', new Blob([Buffer.from(kept.exports.csv, 'base64')]));
  expect(await db.query('SELECT * FROM notes')).toEqual(NOTES);
}

test.runIf(process.env.KEEP_FORMAT)("what today's code stores is kept", async () => {
  for (const format of Object.values(FORMATS).filter((known) => !existsSync(pathOf(known)))) {
    const kept = await storeWithTodaysCode(OPTIONS[format]!);
    await expectWhole(kept, OPTIONS[format]!);
    writeFileSync(pathOf(format), gzipSync(JSON.stringify(kept)), { flag: 'wx' });
  }
});

test('each current format is among those that are kept', () => {
  expect(Object.values(FORMATS).filter((format) => !existsSync(pathOf(format)))).toEqual([]);
});

test.each(readdirSync(folder))('what %s holds opens whole', (file) =>
  expectWhole(
    JSON.parse(gunzipSync(readFileSync(join(folder, file))).toString()),
    OPTIONS[parseInt(file)]!,
  ),
);
