import { expect, test } from 'vitest';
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
