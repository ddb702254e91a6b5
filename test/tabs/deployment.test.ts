import type { Page } from 'playwright';
import type { Transaction } from 'react-live-sqlite/core';
import { expect, onTestFinished, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { PATIENCE_MS } from '../support/patience.js';
import { Browser, column, execute, open, statusOf, type SharedBrowser } from './support/browser.js';
import { readSiteData } from './support/site-data.js';
import { serveSite } from './support/site.js';

const site = serveSite();
const newOrigin = Browser.share(site);
const options = { name: 'shared', migrations: ['CREATE TABLE t (v)'] };
const patiently = { timeout: PATIENCE_MS };
const DELETED = { state: 'closed', error: 'DATABASE_DELETED' };

/** A tab of the old release, whose worker and .wasm file are served from a folder of their own. */
async function oldTab(browser: SharedBrowser, given = options) {
  const page = await browser.tab();
  await page.evaluate(() => {
    globalThis.Worker = class extends Worker {
      constructor(url: string | URL, options?: WorkerOptions) {
        super(`${url}?old`, options);
      }
    };
  });
  await open(page, given);
  return page;
}

/** Returns a function that puts the files back. */
function removeOldFiles(what: 'script' | 'wasm', answer: '404' | 'html' = '404') {
  site.intercept = (request, response, next) => {
    const [url, from] = [request.url!, request.headers.referer ?? ''];
    if (
      !(what === 'script' ? url.endsWith('?old') : url.endsWith('.wasm') && from.endsWith('?old'))
    )
      return next();
    response.writeHead(answer === '404' ? 404 : 200, { 'Content-Type': 'text/html' });
    response.end('<!doctype html>');
  };
  const restore = () => void (site.intercept = undefined);
  onTestFinished(restore);
  return restore;
}

function showValues(page: Page) {
  return page.evaluate(
    () =>
      void db.watch('SELECT v FROM t', (rows) => (document.title = rows.map(({ v }) => v).join())),
  );
}

function retry(page: Page) {
  return page.evaluate(() => db.retry().catch(({ code }) => code));
}

/** The first two have both files and both answers between them. */
const MISSING_FILES = [
  ['script', 'html'],
  ['wasm', '404'],
  ['script', '404'],
  ['wasm', 'html'],
] as const;

test.each(MISSING_FILES.slice(0, rounds(2, 4)))(
  'a follower whose %s gives %s follows the next in line',
  async (what, answer) => {
    const browser = newOrigin();
    const [leader, old] = [await oldTab(browser), await oldTab(browser)];
    removeOldFiles(what, answer);
    const current = await browser.tab(options);
    await showValues(old);
    await leader.close();
    expect(await execute(old, `INSERT INTO t VALUES ('old')`)).toBe('ok');
    expect(await execute(current, `INSERT INTO t VALUES ('current')`)).toBe('ok');
    await expect.poll(() => old.title(), patiently).toBe('old,current');
    expect(await statusOf(old)).toMatchObject({
      state: 'ready',
      role: 'follower',
      error: undefined,
    });
    expect(await old.evaluate(() => workers.length)).toBeGreaterThan(0);
  },
);

test('while nobody can lead, calls are refused, until a tab opens or the files are back', async () => {
  const browser = newOrigin();
  const [leader, first, second] = [
    await oldTab(browser),
    await oldTab(browser),
    await oldTab(browser),
  ];
  await showValues(first);
  const restore = removeOldFiles('script');
  await leader.close();
  for (const old of [first, second]) {
    await expect
      .poll(() => statusOf(old), patiently)
      .toMatchObject({ state: 'failed', error: 'WORKER_FAILED' });
    expect(await execute(old, `INSERT INTO t VALUES ('refused')`)).toBe('WORKER_FAILED');
  }
  expect(await retry(first)).toBe('WORKER_FAILED');

  const current = await browser.tab(options);
  await execute(current, `INSERT INTO t VALUES ('current')`);
  await expect.poll(() => first.title(), patiently).toBe('current');
  expect(await execute(second, `INSERT INTO t VALUES ('old')`)).toBe('ok');
  expect(await statusOf(second)).toMatchObject({ state: 'ready', error: undefined });

  await current.close();
  await expect.poll(() => statusOf(first), patiently).toMatchObject({ state: 'failed' });
  restore();
  expect(await retry(first)).toBeUndefined();
  expect(await column(first, 'SELECT v FROM t')).toEqual(['current', 'old']);
});

test('a leader does not make way for newer code that cannot lead', async () => {
  const browser = newOrigin();
  const leader = await browser.tab(options);
  removeOldFiles('script');
  const withdrawn = await oldTab(browser, {
    ...options,
    migrations: [...options.migrations, `INSERT INTO t VALUES ('migrated')`],
  });
  expect(await column(withdrawn, 'SELECT v FROM t')).toEqual(['migrated']);
  expect(await statusOf(leader)).toMatchObject({ state: 'outdated', role: 'leader' });
  expect(await retry(leader)).toBe('DATABASE_OUTDATED');
});

test('old code that joins during a migration learns that it is outdated', async () => {
  const browser = newOrigin();
  const [old, current] = [await browser.tab(options), await browser.tab()];
  await old.evaluate(() => document.dispatchEvent(new Event('freeze')));
  await current.evaluate(async ({ name, migrations }) => {
    await new Promise<void>((begun) => {
      const untilOldTabJoins = () =>
        new Promise<void>((joined) => {
          const channel = new BroadcastChannel(`react-live-sqlite:channel:"${name}"`);
          channel.onmessage = ({ data }) => data.type === 'join' && joined();
          begun();
        });
      const migration = async (tx: Transaction) => {
        await untilOldTabJoins();
        // The worker answers many calls in the time that it takes to queue that join.
        for (let round = 0; round < 100; round++) await tx.query('SELECT 1');
      };
      db = lib.openDatabase({ name, migrations: [...migrations, migration] });
    });
  }, options);
  await old.evaluate(() => document.dispatchEvent(new Event('resume')));
  await expect.poll(() => statusOf(old), patiently).toMatchObject({ state: 'outdated' });
});

test.each([
  ['opfs', 'page'],
  ['indexeddb', 'page'],
  ['opfs', 'shared'],
  ['opfs', 'service'],
] as const)('a database in %s is deleted with no worker file (%s)', async (storage, from) => {
  const browser = newOrigin();
  const given = { ...options, storage };
  const pages = [await oldTab(browser, given), await oldTab(browser, given)] as const;
  await execute(pages[1], 'INSERT INTO t VALUES (1)');
  removeOldFiles('script');
  const outcome = await pages[1].evaluate(
    ([kind, name]) =>
      kind === 'page'
        ? lib.deleteDatabase(name, { worker: () => new Worker('gone.js') }).then(() => 'ok')
        : deleteFrom(kind, name),
    [from, options.name] as const,
  );
  expect(outcome).toBe('ok');
  for (const page of pages)
    await expect.poll(() => statusOf(page), patiently).toMatchObject(DELETED);
  expect(await readSiteData(pages[0])).toEqual({ opfs: {}, indexedDb: {} });
});

test.each([
  ['opfs', 'removeEntry'],
  ['opfs', 'deleteDatabase'],
  ['indexeddb', 'deleteDatabase'],
] as const)('when in %s %s fails, every client goes on with its rows', async (storage, method) => {
  const browser = newOrigin();
  const given = { ...options, storage };
  const pages = [await browser.tab(given), await browser.tab(given)] as const;
  await execute(pages[0], `INSERT INTO t VALUES ('kept')`);
  const code = await pages[1].evaluate(
    ([name, broken]) => {
      const { prototype } = broken === 'removeEntry' ? FileSystemDirectoryHandle : IDBFactory;
      Reflect.set(prototype, broken, () => {
        throw new DOMException('Refused by the test.', 'UnknownError');
      });
      return lib.deleteDatabase(name).catch(({ code }) => code);
    },
    [options.name, method] as const,
  );
  expect(code).toBe('STORAGE_UNAVAILABLE');
  for (const page of pages) {
    expect(await column(page, 'SELECT v FROM t')).toEqual(['kept']);
    expect(await statusOf(page)).toMatchObject({ state: 'ready', error: undefined });
  }
});
