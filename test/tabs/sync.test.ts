import { request as forward } from 'node:http';
import { pipeline } from 'node:stream';
import type { Page } from 'playwright';
import type { DatabaseOptions } from 'react-live-sqlite/core';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { addNote, NOTES, openDevice, TABLES } from '../support/devices.js';
import { isThorough, rounds } from '../support/effort.js';
import { deferred, numbers } from '../support/results.js';
import { syncOnce } from '../support/sync-once.js';
import { headersFor, startSyncServer, type SyncServer } from '../support/sync-servers.js';
import { Browser, column, crash, execute, open } from './support/browser.js';
import { withFirstRelease } from './support/first-release.js';
import { readSiteData } from './support/site-data.js';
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

/** Another device writes this, and syncs. */
async function writeElsewhere(...statements: string[]) {
  const db = await openDevice();
  await db.batch(statements);
  const options = { url: server.url, headers: headersFor({ space }) };
  expect(await syncOnce(db, options)).toEqual({ pending: 0 });
}

const titlesIn = (page: Page) => column(page, 'SELECT title FROM notes ORDER BY title');

/** Gives a way to read what a live query shows. */
async function watchCount(page: Page) {
  const live = await page.evaluateHandle(() => {
    const shown = { count: -1 };
    db.watch<typeof shown>('SELECT count(*) AS count FROM notes', ([row]) =>
      Object.assign(shown, row),
    );
    return shown;
  });
  return () => live.evaluate(({ count }) => count);
}

/** The server takes a new note, and the tab hears of that only when the function that this gives is called. */
async function pushUnheard(page: Page, title: string) {
  const gate = await page.evaluateHandle(() => {
    const { fetch } = globalThis;
    const gate = { open() {} };
    const opened = new Promise<void>((resolve) => (gate.open = resolve));
    globalThis.fetch = (url, init) =>
      fetch(url, init).finally(() => JSON.parse(init!.body as string).rows.length > 0 && opened);
    return gate;
  });
  await senderOf(page, title);
  return () => gate.evaluate((given) => given.open());
}

const STORAGES = ['opfs', 'indexeddb'] as const;

describe.each(STORAGES)('on %s', (storage) => {
  const isUsual = isThorough || storage === 'opfs';

  test.runIf(isThorough)(
    'a disk that fills up as rows arrive skips none of them, and sync goes on once there is room',
    async () => {
      await writeElsewhere(
        `${numbers(40)} INSERT INTO notes (id, title) SELECT i, hex(randomblob(100000)) FROM n`,
      );
      const browser = await Browser.launch(site);
      const page = await browser.tab();
      await browser.setQuota(8_000_000);
      await open(page, { ...options, storage });
      await execute(page, addNote('mine'));
      const shown = await watchCount(page);
      await start(page, 'a');
      expect(await now(page)).toBe('SQLITE_FULL');
      await expectState(page, 'failed 1 SQLITE_FULL');
      await page.evaluate(() => sync.stop());
      const [count] = await column(page, 'SELECT count(*) FROM notes');
      expect([await shown(), Number(count) > 1, Number(count) < 41]).toEqual([count, true, true]);

      await start(page, 'a');
      expect(await now(page)).toBe('SQLITE_FULL');
      await browser.setQuota(100_000_000);
      await expectState(page, 'synced 0');
      expect([await shown(), (await stored()).length]).toEqual([41, 41]);
      await page.reload();
      await open(page, { ...options, storage });
      expect(await column(page, 'SELECT count(*) FROM notes')).toEqual([41]);
      expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
    },
  );

  test.runIf(isUsual).each(['is being stored', 'is stored'].slice(0, rounds(1, 2)))(
    'a leader that is killed when a reply %s costs no row',
    async (moment) => {
      const browser = newOrigin();
      const leader = await browser.tab({ ...options, storage });
      const page = await syncingTab(browser, 'follower');
      await page.evaluate(() => sync.stop());
      await writeElsewhere(`${numbers(300)} INSERT INTO notes (id, title) SELECT i, i FROM n`);
      await execute(page, addNote('mine'));
      const shown = await watchCount(page);
      await expect.poll(shown).toBe(1);

      const [stuck, { intercept }] = [deferred(), site];
      site.intercept = (request, ...rest) =>
        request.url === '/stuck' ? stuck.resolve() : intercept!(request, ...rest);
      await leader
        .workers()
        .at(-1)!
        .evaluate((isStored) => {
          let writes = 0;
          function hangIn(owner: object, method: string, isDue: () => boolean) {
            const call = Reflect.get(owner, method);
            Reflect.set(owner, method, function (this: unknown, ...args: unknown[]) {
              if (isDue()) {
                const request = new XMLHttpRequest();
                request.open('GET', '/stuck', false);
                request.send();
              }
              return call.apply(this, args);
            });
          }
          const { prototype } = Reflect.get(globalThis, 'FileSystemSyncAccessHandle');
          hangIn(prototype, 'write', () => ++writes === 3 && !isStored);
          hangIn(IDBObjectStore.prototype, 'put', () => ++writes === 3 && !isStored);
          hangIn(BroadcastChannel.prototype, 'postMessage', () => writes > 0 && isStored);
        }, moment === 'is stored');
      await start(page, 'follower');
      const outcome = now(page);
      await stuck.promise;
      await crash(leader);
      expect([await outcome, await shown(), (await stored()).length]).toEqual(['ok', 301, 301]);
      expect(await page.evaluate(() => db.history.conflicts())).toEqual([]);
    },
  );

  test.runIf(isUsual)(
    'an encrypted database stores nothing of history or sync in the clear, through a new key and a handover',
    async () => {
      const WORD = 'zq7marker';
      const secret = (fill: number) => ({ encryption: { key: new Uint8Array(32).fill(fill) } });
      const browser = newOrigin();
      const isStored = async (page: Page) => {
        const { opfs, indexedDb } = await readSiteData(page);
        const records = JSON.stringify(indexedDb, (key, value) =>
          key === 'base64' ? atob(value) : value,
        );
        return [records, ...Object.values(opfs).map(atob)].some((text) => text.includes(WORD));
      };
      const shared = { ...options, storage };
      await writeElsewhere(addNote(`${WORD} theirs`));
      const a = await browser.tab({ ...shared, ...secret(1) });
      const b = await syncingTab(browser, 'b', { ...shared, ...secret(1) });
      await b.evaluate((word) => db.history.checkpoint(word), WORD);
      const hear = await pushUnheard(b, `${WORD} ours`);
      await execute(a, addNote(`${WORD} meanwhile`));
      await b.evaluate(({ encryption }) => db.changeEncryption(encryption), secret(2));
      await hear();
      expect(await now(b)).toBe('ok');
      await expect.poll(() => execute(a, 'SELECT 1')).toBe('WRONG_KEY');

      const c = await syncingTab(browser, 'c', { ...shared, ...secret(2) });
      await pushUnheard(b, `${WORD} last`);
      await execute(c, 'UPDATE notes SET n = 1');
      await crash(b);
      expect(await now(c)).toBe('ok');
      const titles = ['last', 'meanwhile', 'ours', 'theirs'].map((end) => `${WORD} ${end}`);
      expect([await titlesIn(c), await stored()]).toEqual([titles, titles]);
      await c.evaluate(() => sync.stop());
      expect(await isStored(c)).toBe(false);
      await c.evaluate(() => db.changeEncryption(null));
      expect(await isStored(c)).toBe(true);
    },
  );
});

test.runIf(isThorough)(
  'a reply is on its way as another tab imports, and as one migrates',
  async () => {
    const browser = newOrigin();
    const [a, b] = [await syncingTab(browser, 'a'), await browser.tab(options)];
    const file = await b.evaluateHandle(() => db.export());
    let hear = await pushUnheard(a, 'imported over');
    await writeElsewhere(addNote('theirs'));
    await file.evaluate((given) => db.import(given));
    await execute(b, addNote('written after'));
    await hear();
    expect(await now(a)).toBe('ok');
    const titles = ['imported over', 'theirs', 'written after'];
    expect([await titlesIn(b), await stored()]).toEqual([titles, titles]);

    const migrations = [TABLES, 'ALTER TABLE notes ADD slug; UPDATE notes SET slug = upper(title)'];
    hear = await pushUnheard(a, 'migrated');
    await syncingTab(browser, 'newer', { migrations });
    await hear();
    await expect.poll(() => now(a)).toBe('DATABASE_OUTDATED');
    const slugs = (await server.rowsOf(space)).map(({ data }) => data.slug).sort();
    expect(slugs).toEqual(['IMPORTED OVER', 'MIGRATED', 'THEIRS', 'WRITTEN AFTER']);
  },
);

test.runIf(isThorough)(
  'tabs of the first release have their writes sent, see what arrives, and never lead past history',
  async () => {
    const path = await withFirstRelease(site);
    for (const storage of STORAGES) {
      space = crypto.randomUUID();
      const browser = newOrigin();
      const olds = [await browser.tab(), await browser.tab()] as const;
      for (const old of olds) {
        await old.goto(new URL(path, browser.url).href);
        await open(old, { name: options.name, storage, migrations: [TABLES] });
      }
      const shown = await watchCount(olds[1]);
      const writer = await olds[0].evaluateHandle(() => {
        const state = { isDone: false, count: 0 };
        const ended = (async () => {
          for (; !state.isDone; state.count++)
            await db.execute('INSERT INTO notes (id, title) VALUES (?1, ?1)', [`${state.count}`]);
        })();
        return { stop: () => ((state.isDone = true), ended.then(() => state.count)) };
      });
      await writeElsewhere(addNote('theirs'));
      const page = await browser.tab(options);
      await start(page, 'new');
      expect(await now(page)).toBe('ok');
      const count = 1 + (await writer.evaluate(({ stop }) => stop()));
      await expect
        .poll(async () => [await shown(), (await stored()).length])
        .toEqual([count, count]);

      await olds[1].evaluate(async () => db.import(await db.export()));
      await senderOf(olds[0], 'after an import');
      await page.close();
      for (const old of olds)
        await expect.poll(() => execute(old, 'SELECT 1')).toBe('DATABASE_TOO_NEW');
      const next = await syncingTab(browser, 'next');
      expect([await titlesIn(next), (await stored()).length]).toEqual([await stored(), count + 1]);
    }
  },
);
