import type { Page } from 'playwright';
import { describe, expect, test } from 'vitest';
import { Browser, column, execute, open } from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite();

test.each(['opfs', 'indexeddb'] as const)(
  'a full disk has its own code, and %s stays whole and usable',
  async (storage) => {
    const options = { name: 'full', storage, migrations: ['CREATE TABLE t (v)'] };
    const browser = await Browser.launch(site);
    const page = await browser.tab();
    await browser.setQuota(8_000_000);
    await open(page, options);

    let acknowledged = 0;
    for (const bytes of [900_000, 60_000, 5_000]) {
      let outcome;
      while (
        (outcome = await execute(page, `INSERT INTO t VALUES (randomblob(${bytes}))`)) === 'ok'
      )
        acknowledged++;
      expect(outcome).toBe('SQLITE_FULL');
    }
    expect(acknowledged).toBeGreaterThan(0);
    expect(await column(page, 'SELECT count(*) FROM t')).toEqual([acknowledged]);

    // The quota follows the free space of the disk, so it can drop below what is in use.
    await browser.setQuota(1_000);
    await page.reload();
    await open(page, options);
    expect(await column(page, 'SELECT count(*) FROM t')).toEqual([acknowledged]);
    await browser.setQuota(100_000_000);
    expect(await execute(page, 'INSERT INTO t VALUES (randomblob(400000))')).toBe('ok');
    expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
  },
);

test.each(['opfs', 'indexeddb'] as const)(
  'when %s fills up under a group of writes, those that resolve are stored, and no others',
  async (storage) => {
    const options = { name: 'group', storage, migrations: ['CREATE TABLE t (n, v)'] };
    const browser = await Browser.launch(site);
    const page = await browser.tab();
    await browser.setQuota(8_000_000);
    await open(page, options);
    const { outcomes, shown } = await page.evaluate(async () => {
      let shown: unknown[] = [];
      db.watch('SELECT n FROM t', (rows) => (shown = rows.map(({ n }) => n)));
      const writes = Array.from({ length: 40 }, (_, n) =>
        db.execute('INSERT INTO t VALUES (?, randomblob(?))', [n, n % 2 ? 600_000 : 10]).then(
          () => n,
          ({ code }) => code,
        ),
      );
      return { outcomes: await Promise.all(writes), shown };
    });
    const stored = outcomes.filter((outcome) => outcome !== 'SQLITE_FULL');
    expect(stored.length).toBeGreaterThan(0);
    expect(stored.length).toBeLessThan(40);
    expect(shown).toEqual(stored);
    await page.reload();
    await open(page, options);
    expect(await column(page, 'SELECT n FROM t')).toEqual(stored);
  },
);

test('a write that OPFS has no room for is not there after a reload, however little it lacks', async () => {
  const options = { name: 'edge', storage: 'opfs' as const, migrations: ['CREATE TABLE t (v)'] };
  const browser = await Browser.launch(site);
  const page = await browser.tab(options);
  // Chromium has granted the WAL 1 MiB by now, and will grant no more.
  await browser.setQuota(1_000);
  let refusals = 0;
  for (let bytes = 1_000_000; ; bytes -= 4_000, refusals++) {
    expect(bytes, 'a refused write takes no room').toBeGreaterThan(850_000);
    const outcome = await execute(page, `INSERT INTO t VALUES (zeroblob(${bytes}))`);
    await page.reload();
    await open(page, options);
    expect([outcome, ...(await column(page, 'SELECT count(*) FROM t'))]).toEqual(
      outcome === 'ok' ? ['ok', 1] : ['SQLITE_FULL', 0],
    );
    if (outcome === 'ok') break;
  }
  expect(refusals).toBeGreaterThan(0);
});

describe('after an import that OPFS had too little room to begin', () => {
  const options = {
    name: 'import',
    storage: 'opfs' as const,
    migrations: [`CREATE TABLE t AS SELECT 'kept' AS v`],
  };

  function importOwnExport(page: Page) {
    return page.evaluate(async () =>
      db.import(await db.export()).then(
        () => 'ok',
        ({ code }) => code,
      ),
    );
  }

  async function refuseImport() {
    const browser = await Browser.launch(site);
    const page = await browser.tab(options);
    // Enough to make a file, and too little to write to it.
    const { usage } = await page.evaluate(() => lib.getStorageInfo());
    await browser.setQuota(usage! + 100_000);
    expect(await importOwnExport(page)).toBe('SQLITE_FULL');
    expect(await importOwnExport(page)).toBe('SQLITE_FULL');
    return { browser, page };
  }

  test('the database opens while the disk is still full', async () => {
    const { browser, page } = await refuseImport();
    await browser.setQuota(1_000);
    await page.reload();
    await open(page, options);
    expect(await column(page, 'SELECT v FROM t')).toEqual(['kept']);
  });

  test('the import works once there is room', async () => {
    const { browser, page } = await refuseImport();
    await browser.setQuota(100_000_000);
    expect(await importOwnExport(page)).toBe('ok');
    expect(await column(page, 'SELECT v FROM t')).toEqual(['kept']);
  });
});
