import { request as forward } from 'node:http';
import { pipeline } from 'node:stream';
import type { Page } from 'playwright';
import type { DatabaseOptions } from 'react-live-sqlite/core';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { addNote, NOTES, TABLES } from '../support/devices.js';
import { deferred } from '../support/results.js';
import { headersFor, startSyncServer, type SyncServer } from '../support/sync-servers.js';
import { Browser, column, execute, open } from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite('sync');
const newOrigin = Browser.share(site);
const options = { name: 'synced', ...NOTES };
let server: SyncServer;
let space: string;
/** The tab behind each request so far. */
let senders: string[];
/** A gateway stands before the handler. With a status, it answers in its place. */
let gatewayStatus: number | undefined;

beforeAll(async () => void (server = await startSyncServer('PostgreSQL')));
afterAll(() => server.stop());
beforeEach(() => {
  [space, senders, gatewayStatus] = [crypto.randomUUID(), [], undefined];
  site.intercept = (request, response, next) => {
    if (request.url !== '/sync') return next();
    const { method, headers } = request;
    senders.push(String(headers['x-tab']));
    if (gatewayStatus) return response.writeHead(gatewayStatus, { 'retry-after': '3600' }).end();
    const onward = forward(server.url, { method, headers, agent: false }, (answer) =>
      pipeline(answer, response.writeHead(answer.statusCode!, answer.headers), () => {}),
    );
    response.on('close', () => onward.destroy());
    request.pipe(onward.on('error', () => response.destroy()));
  };
});

function start(page: Page, name: string, login: object = headersFor({ space })) {
  return page.evaluate((headers) => startSyncing(headers), { 'x-tab': name, ...login });
}

/** The first of these makes the exchanges, and leads the database too. */
async function syncingTab(browser: Pick<Browser, 'tab'>, name: string, more?: DatabaseOptions) {
  const page = await browser.tab({ ...options, ...more });
  await start(page, name);
  await expectState(page, 'synced 0');
  return page;
}

function expectState(page: Page, expected: string) {
  const read = () => {
    const { state, pending, error } = sync.getStatus();
    return [state, pending, error?.code].join(' ').trim();
  };
  return expect.poll(() => page.evaluate(read)).toBe(expected);
}

/** Gives 'ok' or the error's code. */
function now(page: Page) {
  return page.evaluate(() =>
    sync.now().then(
      () => 'ok',
      ({ code }) => code,
    ),
  );
}

const stored = async () => (await server.rowsOf(space)).map(({ data }) => data.title).sort();

/** Writes in a tab, waits until that is on the server, and gives the tab that sent it. */
async function senderOf(page: Page, title: string) {
  expect(await execute(page, addNote(title))).toBe('ok');
  await expect.poll(stored).toContain(title);
  return senders.at(-1);
}

function announce(page: Page, event: string) {
  return page.evaluate((type) => void document.dispatchEvent(new Event(type)), event);
}

test('one tab syncs for all, and each has the status and can call now()', async () => {
  const browser = newOrigin();
  const tabs = [await syncingTab(browser, 'a'), await syncingTab(browser, 'b')] as const;
  await senderOf(tabs[1], 'first');
  await expectState(tabs[1], 'synced 0');

  gatewayStatus = 503;
  await execute(tabs[1], addNote('second'));
  expect(await now(tabs[1])).toBe('SYNC_UNREACHABLE');
  for (const tab of tabs) await expectState(tab, 'offline 1 SYNC_UNREACHABLE');

  gatewayStatus = undefined;
  expect(await now(tabs[1])).toBe('ok');
  expect(await stored()).toEqual(['first', 'second']);
  const statusOf = (tab: Page) => tab.evaluate(() => JSON.stringify(sync.getStatus()));
  expect(JSON.parse(await statusOf(tabs[1]))).toMatchObject({ state: 'synced', pending: 0 });
  await expect.poll(async () => new Set(await Promise.all(tabs.map(statusOf))).size).toBe(1);
  expect(new Set(senders)).toEqual(new Set(['a']));
});

test('another tab takes over from one that is frozen, closes, or is outdated', async () => {
  const browser = newOrigin();
  const [a, b] = [await syncingTab(browser, 'a'), await syncingTab(browser, 'b')];
  await announce(a, 'freeze');
  expect(await senderOf(b, 'frozen')).toBe('b');
  await announce(a, 'resume');
  await expectState(a, 'synced 0');

  // A call that its tab has not yet answered goes to the next.
  const asked = deferred();
  await b.route('**/sync', (route) => route.request().postDataJSON().holds || asked.resolve());
  const outcome = now(a);
  await asked.promise;
  await b.close();
  expect(await outcome).toBe('ok');
  expect(await senderOf(a, 'closed')).toBe('a');

  const migrations = [TABLES, 'ALTER TABLE notes ADD COLUMN tag TEXT'];
  const newer = await syncingTab(browser, 'newer', { migrations });
  await expect.poll(() => now(a)).toBe('DATABASE_OUTDATED');
  expect(await a.evaluate(() => sync.getStatus().state)).toBe('failed');
  expect(await senderOf(newer, 'outdated')).toBe('newer');
});

test('another tab takes over from one whose token has expired, or that hangs', async () => {
  const browser = newOrigin();
  const [a, b] = [await browser.tab(options), await browser.tab(options)];
  await start(a, 'a', {});
  await expectState(a, 'failed 0 SYNC_UNAUTHORIZED');
  await start(b, 'b');
  for (const tab of [a, b]) await expectState(tab, 'synced 0');
  expect(await senderOf(a, 'expired')).toBe('b');
  expect(await now(b)).toBe('ok');

  await a.evaluate(() => sync.stop());
  await start(a, 'a');
  await expectState(a, 'synced 0');
  // It takes the call, and then hangs on a request that is never answered.
  await b.route('**/stuck', () => {});
  await b.evaluate(() => {
    const { fetch } = globalThis;
    globalThis.fetch = (url, init) => {
      if (JSON.parse(init!.body as string).holds) return fetch(url, init);
      const request = new XMLHttpRequest();
      request.open('GET', '/stuck', false);
      request.send();
      return fetch(url, init);
    };
  });
  await a.evaluate(() => void (globalThis.silenceMs = 100));
  expect(await now(a)).toBe('ok');
  expect(await senderOf(a, 'hung')).toBe('a');
});

test('pending rows outlive a reload, and go when the network comes back', async () => {
  const browser = await Browser.launch(site);
  const page = await syncingTab(browser, 'a');
  await browser.context.setOffline(true);
  await expectState(page, 'offline 0 SYNC_UNREACHABLE');
  await execute(page, addNote('offline'));
  await expectState(page, 'offline 1 SYNC_UNREACHABLE');

  gatewayStatus = 503;
  await browser.context.setOffline(false);
  await page.reload();
  await open(page, options);
  await browser.context.setOffline(true);
  gatewayStatus = undefined;
  // No backoff ends from here on, so only the browser's word can start the next exchange.
  await page.evaluate(() => void (Math.random = () => 10_000));
  await start(page, 'a');
  await expectState(page, 'offline 1 SYNC_UNREACHABLE');
  expect(await page.evaluate(() => sync.getStatus().lastSyncedAt)).toBeGreaterThan(0);
  await browser.context.setOffline(false);
  await expectState(page, 'synced 0');
  expect(await stored()).toEqual(['offline']);
});

test('it goes on through changeEncryption, stops at a deletion, and fills what is opened again', async () => {
  const browser = newOrigin();
  const page = await syncingTab(browser, 'a');
  await page.evaluate(async (insert) => {
    await db.execute(insert);
    await Promise.all([sync.now(), db.changeEncryption({ key: new Uint8Array(32).fill(7) })]);
  }, addNote('before'));
  await senderOf(page, 'sealed');

  gatewayStatus = 503;
  await execute(page, addNote('lost'));
  await expectState(page, 'offline 1 SYNC_UNREACHABLE');
  await page.evaluate((name) => lib.deleteDatabase(name), options.name);
  await expectState(page, 'stopped 0');
  expect(await page.evaluate(() => sync.getStatus().lastSyncedAt)).toBeUndefined();
  expect(await now(page)).toBe('DATABASE_DELETED');

  gatewayStatus = undefined;
  await page.evaluate(() => db.retry());
  expect(await now(page)).toBe('ok');
  expect(await column(page, 'SELECT title FROM notes ORDER BY id')).toEqual(['before', 'sealed']);
});

test('a tab in the back/forward cache blocks no one, and syncs again when it is back', async () => {
  const browser = await Browser.launch(site, {
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  });
  const [a, b] = [await syncingTab(browser, 'a'), await syncingTab(browser, 'b')];
  // Playwright loses track of a page that is restored, so the page reports through the database.
  await a.evaluate(
    (insert) =>
      addEventListener('pageshow', ({ persisted }) => persisted && void db.execute(insert)),
    addNote('restored'),
  );
  await a.goto(`${site.url}?elsewhere`);
  expect(await senderOf(b, 'meanwhile')).toBe('b');
  await b.evaluate(() => sync.stop());
  await a.evaluate(() => history.back());
  await expect.poll(stored).toEqual(['meanwhile', 'restored']);
});
