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
    const session = await browser.context.newCDPSession(page);
    const setQuota = (quotaSize: number) =>
      session.send('Storage.overrideQuotaForOrigin', {
        origin: new URL(site.url).origin,
        quotaSize,
      });
    await setQuota(8_000_000);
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
    await setQuota(1_000);
    await page.reload();
    await open(page, options);
    expect(await column(page, 'SELECT count(*) FROM t')).toEqual([acknowledged]);
    await setQuota(100_000_000);
    expect(await execute(page, 'INSERT INTO t VALUES (randomblob(400000))')).toBe('ok');
    expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
  },
);
