import type { Page } from 'playwright';
import { describe, expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { PATIENCE_MS } from '../support/patience.js';
import { Browser, column, execute, open, statusOf } from './support/browser.js';
import { readSiteData } from './support/site-data.js';
import { serveSite } from './support/site.js';

const site = serveSite();
const newOrigin = Browser.share(site);
site.intercept = (request, response, next) =>
  request.url === '/log-out' ? response.setHeader('Clear-Site-Data', '"storage"').end() : next();

const shared = { name: 'shared', migrations: ['CREATE TABLE t (v)'] };
const patiently = { timeout: PATIENCE_MS };
const DELETED = { state: 'closed', error: 'DATABASE_DELETED' };

async function clearInDevTools(page: Page, storageTypes = 'all') {
  const session = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await session.send('Storage.clearDataForOrigin', { origin, storageTypes });
}

async function clearByHeader(page: Page) {
  await page.evaluate(() => fetch('/log-out').then(() => {}));
}

async function expectDeleted(...pages: Page[]) {
  for (const page of pages)
    await expect.poll(() => statusOf(page), patiently).toMatchObject(DELETED);
}

/** They have one leader, and each sees what all have written, and nothing older. */
async function expectOneNewDatabase(...pages: Page[]) {
  for (const [at, page] of pages.entries())
    expect(await execute(page, `INSERT INTO t VALUES (${at})`)).toBe('ok');
  for (const page of pages)
    expect(await column(page, 'SELECT v FROM t')).toEqual([...pages.keys()]);
  const statuses = await Promise.all(pages.map(statusOf));
  expect(statuses.filter(({ role }) => role === 'leader')).toHaveLength(1);
}

/** Writes until one is refused. `clearedAt` is how many had been sent when the clear was known. */
function writeOn(page: Page) {
  return page.evaluate(async () => {
    for (let acknowledgedAfterClear = 0; acknowledgedAfterClear < 3;) {
      const isCleared = location.hash === '#cleared';
      try {
        await db.execute(`INSERT INTO t VALUES ('old')`);
        document.title = 'writing';
        if (isCleared) acknowledgedAfterClear++;
      } catch (error) {
        return { acknowledgedAfterClear, code: (error as { code: string }).code };
      }
    }
    return 'still acknowledged';
  });
}

/** The first two have both storages and both ways between them. */
const PAIRINGS = [
  ['opfs', 'DevTools', clearInDevTools],
  ['indexeddb', 'a header', clearByHeader],
  ['opfs', 'a header', clearByHeader],
  ['indexeddb', 'DevTools', clearInDevTools],
] as const;

describe.each(PAIRINGS.slice(0, rounds(2, 4)))(
  'a database in %s, cleared by %s',
  (storage, _, clear) => {
    const options = { ...shared, storage };

    test('ends in idle tabs, which then open databases again, and share them', async () => {
      const browser = newOrigin();
      const [leader, follower] = [await browser.tab(options), await browser.tab(options)];
      await execute(leader, `INSERT INTO t VALUES ('old')`);
      await clear(follower);
      await expectDeleted(leader, follower);
      expect(await execute(leader, `INSERT INTO t VALUES ('lost')`)).toBe('DATABASE_DELETED');
      expect(await readSiteData(leader)).toEqual({ opfs: {}, indexedDb: {} });

      await open(leader, { ...shared, storage: 'memory' });
      expect(await execute(leader, 'INSERT INTO t VALUES (1)')).toBe('ok');
      await open(leader, options);
      const newcomer = await browser.tab(options);
      await follower.evaluate(() => db.retry());
      await expectOneNewDatabase(leader, newcomer, follower);
      await leader.close();
      await newcomer.close();
      expect(await column(follower, 'SELECT v FROM t')).toEqual([0, 1, 2]);
    });

    test('acknowledges no later write, and a new tab is the only leader', async () => {
      const browser = newOrigin();
      const pages = [await browser.tab(options), await browser.tab(options)];
      const writing = Promise.all(pages.map(writeOn));
      for (const page of pages) await expect.poll(() => page.title(), patiently).toBe('writing');
      await clear(pages[0]!);
      for (const page of pages) await page.evaluate(() => (location.hash = 'cleared'));
      const newcomer = await browser.tab(options);
      const refused = { acknowledgedAfterClear: 0, code: 'DATABASE_DELETED' };
      expect(await writing).toEqual([refused, refused]);
      await expectDeleted(...pages);

      for (const page of pages) await open(page, options);
      await expectOneNewDatabase(newcomer, ...pages);
      expect(await newcomer.evaluate(() => workers.length)).toBe(1);
    });
  },
);

test.each(['opfs', 'indexeddb'] as const)(
  'in %s, a client that opens the moment the site is cleared gets a new database',
  async (storage) => {
    const options = { ...shared, storage };
    const browser = newOrigin();
    const page = await browser.tab(options);
    await execute(page, `INSERT INTO t VALUES ('old')`);
    const rows = await page.evaluate(async (given) => {
      await fetch('/log-out');
      return lib.openDatabase(given).query('SELECT v FROM t');
    }, options);
    expect(rows).toEqual([]);
  },
);

test('when only OPFS is cleared, no write, commit or import is acknowledged', async () => {
  const browser = newOrigin();
  const [leader, follower] = [await browser.tab(shared), await browser.tab(shared)];
  const attempts = [
    () => db.execute('INSERT INTO t VALUES (1)').then(() => {}),
    () => db.transaction(async (tx) => void (await tx.execute('INSERT INTO t VALUES (1)'))),
    () => db.import(new Blob(['CREATE TABLE t (v); PRAGMA user_version = 1;'])),
  ];
  for (const attempt of attempts) {
    await clearInDevTools(leader, 'file_systems');
    await expect(follower.evaluate(attempt)).rejects.toThrow(/was deleted/);
    await expectDeleted(leader, follower);
    for (const page of [leader, follower]) await open(page, shared);
  }
  await clearInDevTools(leader, 'file_systems');
  await expectDeleted(leader, follower);
});

test('when only IndexedDB is cleared, a database in OPFS goes on', async () => {
  const browser = newOrigin();
  const page = await browser.tab(shared);
  await clearInDevTools(page, 'indexeddb');
  expect(await execute(page, `INSERT INTO t VALUES ('kept')`)).toBe('ok');
  await page.reload();
  await open(page, shared);
  expect(await column(page, 'SELECT v FROM t')).toEqual(['kept']);
});

test('a page that had only used Web Locks itself follows, and deletes, after each clear', async () => {
  const browser = newOrigin();
  const page = await browser.tab();
  await page.evaluate(() => navigator.locks.request('own', () => {}));
  await clearByHeader(page);
  await expectOneNewDatabase(await browser.tab(shared), await open(page, shared).then(() => page));

  await clearByHeader(page);
  const newcomer = await browser.tab(shared);
  await execute(newcomer, `INSERT INTO t VALUES ('old')`);
  await page.evaluate((name) => lib.deleteDatabase(name), shared.name);
  await expectDeleted(newcomer);
  expect(await readSiteData(page)).toEqual({ opfs: {}, indexedDb: {} });
});

test('a database in memory outlives the clear, and a frozen tab learns of it on waking', async () => {
  const browser = newOrigin();
  const inMemory = await browser.tab({ ...shared, storage: 'memory' });
  const frozen = await browser.tab(shared);
  await frozen.evaluate(() => document.dispatchEvent(new Event('freeze')));
  await clearByHeader(inMemory);
  await inMemory.evaluate((given) => lib.openDatabase(given).ready, shared);
  await frozen.evaluate(() => document.dispatchEvent(new Event('resume')));
  await expectDeleted(frozen);
  expect(await execute(inMemory, 'INSERT INTO t VALUES (1)')).toBe('ok');
});

test('only a page that was cleared keeps a frame, and retry mends its removal', async () => {
  const browser = newOrigin();
  const page = await browser.tab(shared);
  await page.evaluate(() => lib.deleteDatabase('another'));
  expect(page.frames()).toHaveLength(1);
  await clearByHeader(page);
  await open(page, shared);
  await execute(page, `INSERT INTO t VALUES ('kept')`);
  await page.evaluate(() => document.querySelector('iframe')!.remove());
  await expect.poll(() => statusOf(page), patiently).toMatchObject({ state: 'failed' });
  await page.evaluate(() => db.retry());
  expect(await column(page, 'SELECT v FROM t')).toEqual(['kept']);
  expect(await statusOf(await browser.tab(shared))).toMatchObject({ role: 'follower' });
});
