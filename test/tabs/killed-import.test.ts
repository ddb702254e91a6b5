import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { PATIENCE_MS } from '../support/patience.js';
import { rounds } from '../support/effort.js';
import { createRandom } from '../support/random.js';
import { numbers } from '../support/results.js';
import { Browser, column, crash, execute, open } from './support/browser.js';
import { serveSite } from './support/site.js';
import { storagesToKill } from './support/storages-to-kill.js';

const site = serveSite();
/** Three are one of each: a file and a crash, a file and a killed browser, a dump and a crash. */
const ROUNDS = rounds(3, 30);
const ROWS = 3_000;
const ROW_BYTES = 2_000;

const table = `CREATE TABLE t (round, filler)`;
const migrations = [table, 'CREATE INDEX by_round ON t (round)'];

/** Makes `globalThis.file`, whose every row has this round's number, as a file or as a dump. */
function prepareFile(page: Page, round: number, rows = ROWS) {
  const script = `${table}; ${numbers(rows)} INSERT INTO t SELECT ${round}, randomblob(${ROW_BYTES}) FROM n;
    PRAGMA user_version = 1`;
  return page.evaluate(
    async ([sql, isDump]) => {
      const source = lib.openDatabase({ storage: 'memory' });
      await source.executeScript(sql);
      Object.assign(globalThis, { file: await (isDump ? lib.dumpSql(source) : source.export()) });
      await source.close();
    },
    [script, round % 3 === 2] as const,
  );
}

function importFile(page: Page) {
  return page.evaluate(() =>
    db.import(Reflect.get(globalThis, 'file')).then(
      () => 'ok',
      ({ code }) => code,
    ),
  );
}

/** The paths that the pool's files stand for, and how much the files that stand for none hold. */
function poolContents(page: Page) {
  return page.evaluate(async () => {
    const found = { databases: 0, spareBytes: 0 };
    async function walk(folder: FileSystemDirectoryHandle) {
      for await (const entry of folder.values()) {
        if (entry.kind === 'directory') await walk(entry);
        else {
          const file = await entry.getFile();
          const path = (await file.slice(0, 64).text()).split('\0')[0]!;
          if (path.endsWith('.db')) found.databases++;
          else if (!path.endsWith('.db-wal')) found.spareBytes += Math.max(file.size - 4_096, 0);
        }
      }
    }
    await walk(await navigator.storage.getDirectory());
    return found;
  });
}

test.each(storagesToKill())(
  'an import on %s that is killed at any moment leaves one whole database, and no litter',
  async (title, stored) => {
    const options = { name: 'killed', ...stored, migrations };
    const random = createRandom(6);
    const browser = await Browser.launch(site);
    let page = await browser.tab(options);
    const durations: number[] = [];
    for (const round of [0, 2]) {
      await prepareFile(page, round);
      const start = performance.now();
      expect(await importFile(page)).toBe('ok');
      durations.push(performance.now() - start);
    }
    const outcomes = { old: 0, new: 0 };
    for (let round = 3, last = 2; round < ROUNDS + 3; round++) {
      await prepareFile(page, round);
      let outcome;
      importFile(page).then(
        (told) => (outcome = told),
        () => {},
      );
      await page.waitForTimeout((durations[Number(round % 3 === 2)]! * random(120)) / 100);
      if (round % 4 === 0) await browser.kill().then(() => browser.start());
      else await crash(page);

      page = await browser.tab(options);
      const [now] = (await column(page, 'SELECT DISTINCT round FROM t')) as [number];
      expect(outcome === 'ok' ? [round] : [last, round]).toContain(now);
      expect(
        await column(page, `SELECT count(*) FROM t INDEXED BY by_round WHERE round = ${now}`),
      ).toEqual([ROWS]);
      expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
      await page.evaluate(() => db.close());
      expect(await poolContents(page)).toEqual({
        databases: Number(stored.storage === 'opfs'),
        spareBytes: 0,
      });
      await open(page, options);
      outcomes[now === round ? 'new' : 'old']++;
      last = now;
    }
    console.info(title, outcomes);
  },
  ROUNDS * PATIENCE_MS,
);

test.each(storagesToKill())(
  'on a full disk, %s refuses an import, and still exports',
  async (_, stored) => {
    const browser = await Browser.launch(site);
    const page = await browser.tab();
    await browser.setQuota(8_000_000);
    await open(page, { name: 'full', ...stored, migrations });
    const write = () => execute(page, 'INSERT INTO t VALUES (0, randomblob(500000))');
    expect(await write()).toBe('ok');
    for (const round of [1, 2]) {
      await prepareFile(page, round, 2 * ROWS);
      expect(await importFile(page)).toBe('SQLITE_FULL');
      // Chromium goes on counting what IndexedDB refused, until it next tidies up.
      if (stored.storage === 'opfs') expect(await write()).toBe('ok');
    }
    while ((await write()) === 'ok');
    expect(await page.evaluate(async () => (await db.export()).size)).toBeGreaterThan(500_000);
    await browser.setQuota(100_000_000);
    expect(await column(page, 'SELECT DISTINCT round FROM t')).toEqual([0]);
    expect(await importFile(page)).toBe('ok');
  },
);

test('an import in one tab reaches the live queries of another', async () => {
  const options = { name: 'shared', migrations };
  const browser = await Browser.launch(site);
  const [leader, follower] = [await browser.tab(options), await browser.tab(options)];
  await leader.evaluate(() => {
    db.watch('SELECT count(*) AS n FROM t', ([row]) => (document.title = String(row!.n)));
  });
  await prepareFile(follower, 1);
  expect(await importFile(follower)).toBe('ok');
  await expect.poll(() => leader.title()).toBe(String(ROWS));
});
