// `formats/` keeps what each stored format's first release wrote. Never change or remove a file there.
// To add one for a new format, run this test with KEEP_FORMAT=1.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { exportCsv, importCsv } from 'react-live-sqlite/csv';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/contract/stored/site-database.js';
import { openMemory } from '../support/targets.js';
import { Browser, column, crash, execute, open } from './support/browser.js';
import { readSiteData, writeSiteData, type SiteData } from './support/site-data.js';
import { serveSite } from './support/site.js';

const site = serveSite();
const folder = join(import.meta.dirname, 'formats');

const NAME = 'notes/é';
const STORAGES = ['opfs', 'indexeddb'] as const;
const TABLE = 'CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT, extra)';
const FIRST_ROWS = `INSERT INTO notes VALUES (1, '=café' || char(0, 13, 10), x'00ff'), (2, '', 9007199254740993)`;
const LAST_ROW = `INSERT INTO notes VALUES (3, NULL, 0.1)`;
const NOTES = [
  { id: 1, body: '=café\0\r\n', extra: new Uint8Array([0, 255]) },
  { id: 2, body: '', extra: 9007199254740993n },
  { id: 3, body: null, extra: 0.1 },
];
const SEARCH = `SELECT rowid FROM notes_fts('cafe OR later')`;

interface Kept {
  site: SiteData;
  /** In base 64. */
  exports: Record<'sqlite' | 'sql' | 'csv', string>;
}

/** Each database has been through an import, and its tab dies with the last commit still in the WAL. */
async function storeWithTodaysCode(): Promise<Kept> {
  const browser = await Browser.launch(site);
  const page = await browser.tab();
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
        await db.execute(last);
        return Promise.all(
          [await db.export(), await lib.dumpSql(db)].map(async (file) =>
            btoa(Array.from(await file.bytes(), (byte) => String.fromCharCode(byte)).join('')),
          ),
        );
      },
      {
        options: { name: NAME + storage, storage },
        table: TABLE,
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
    exports: { sqlite, sql, csv: Buffer.from(await csv.arrayBuffer()).toString('base64') },
  };
}

async function expectWhole(kept: Kept) {
  const page = await (await Browser.launch(site)).tab();
  await writeSiteData(page, kept.site);
  for (const storage of STORAGES) {
    await open(page, { name: NAME + storage, migrations: ['is not run again', 'nor is this'] });
    expect(await page.evaluate(() => db.getStatus().storage)).toBe(storage);
    expect(await page.evaluate(() => db.query('SELECT * FROM notes'))).toEqual(NOTES);
    expect(await execute(page, `INSERT INTO notes (body) VALUES ('later')`)).toBe('ok');
    expect(await column(page, SEARCH)).toEqual([1, 4]);
    expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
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
  const kept = await storeWithTodaysCode();
  await expectWhole(kept);
  writeFileSync(join(folder, `${FORMATS.plain}.json.gz`), gzipSync(JSON.stringify(kept)), {
    flag: 'wx',
  });
});

test('the current format is among those that are kept', () => {
  expect(readdirSync(folder)).toContain(`${FORMATS.plain}.json.gz`);
});

test.each(readdirSync(folder))('what %s holds opens whole', (file) =>
  expectWhole(JSON.parse(gunzipSync(readFileSync(join(folder, file))).toString())),
);
