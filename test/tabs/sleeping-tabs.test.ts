import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { PATIENCE_MS } from '../support/patience.js';
import {
  Browser,
  column,
  crash,
  execute,
  statusOf,
  type SharedBrowser,
} from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite();
const newOrigin = Browser.share(site);
const options = { name: 'shared', migrations: ['CREATE TABLE t (v)'] };
const patiently = { timeout: PATIENCE_MS };

async function twoTabs(browser: SharedBrowser) {
  return [await browser.tab(options), await browser.tab(options)] as const;
}

/** Has the page keep the live values of `t` in its title. */
function showValues(page: Page) {
  return page.evaluate(
    () =>
      void db.watch('SELECT v FROM t', (rows) => (document.title = rows.map(({ v }) => v).join())),
  );
}

/** Playwright keeps every page visible, and the browser freezes only hidden ones. */
function announce(page: Page, event: 'freeze' | 'resume') {
  return page.evaluate((type) => void document.dispatchEvent(new Event(type)), event);
}

test('a frozen leader gives up the lead, and on waking catches up and finishes its write', async () => {
  const [first, second] = await twoTabs(newOrigin());
  await showValues(first);
  await first.evaluate(async () => {
    void db.execute(`INSERT INTO t VALUES ('first')`).then(() => (location.hash = 'written'));
    await Promise.resolve(); // It is sent now.
    document.dispatchEvent(new Event('freeze'));
  });
  expect(await execute(second, `INSERT INTO t VALUES ('second')`)).toBe('ok');
  await expect.poll(() => statusOf(second), patiently).toMatchObject({ role: 'leader' });
  await announce(first, 'resume');
  await first.waitForURL(/#written/);
  expect((await first.title()).split(',').sort()).toEqual(['first', 'second']);
  expect(await statusOf(first)).toMatchObject({ state: 'ready', role: 'follower' });
});

test('a frozen follower gives up its place in the queue, and does not revive a deleted database', async () => {
  const browser = newOrigin();
  const [leader, frozen] = await twoTabs(browser);
  const last = await browser.tab(options);
  await announce(frozen, 'freeze');
  await leader.close();
  expect(await execute(last, 'INSERT INTO t VALUES (1)')).toBe('ok');
  await last.evaluate((name) => lib.deleteDatabase(name), options.name);
  await announce(frozen, 'resume');
  expect(await execute(frozen, 'INSERT INTO t VALUES (2)')).toBe('DATABASE_DELETED');
});

test('a leader in the back/forward cache blocks no one, and joins again when it is back', async () => {
  const browser = await Browser.launch(site, {
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  });
  const [first, second] = await twoTabs(browser);
  // Playwright loses track of a page that is restored, so the page reports through the database.
  await first.evaluate(() => {
    addEventListener(
      'pageshow',
      ({ persisted }) => void db.execute('INSERT INTO t VALUES (?)', [`restored: ${persisted}`]),
    );
  });
  await first.goto(`${site.url}?elsewhere`);
  expect(await execute(second, `INSERT INTO t VALUES ('meanwhile')`)).toBe('ok');
  await first.evaluate(() => history.back());
  await expect
    .poll(() => column(second, 'SELECT v FROM t'), patiently)
    .toEqual(['meanwhile', 'restored: true']);
});

test('behind a stuck leader calls fail in bounded time, and all is well when it moves again', async () => {
  const browser = newOrigin();
  const [leader, follower] = await twoTabs(browser);
  await showValues(follower);
  // Stuck until this server answers, which is when the test says so.
  let unstick = () => {};
  const isStuck = new Promise<void>((resolve) => {
    void browser.context
      .route(`${browser.url}stuck`, (route) => ((unstick = () => void route.fulfill()), resolve()))
      .then(() =>
        leader.workers()[0]!.evaluate(() => {
          const request = new XMLHttpRequest();
          request.open('GET', '/stuck', false);
          request.send();
        }),
      );
  });
  await isStuck;

  const newcomer = await browser.tab();
  expect(
    await Promise.all([
      execute(follower, `INSERT INTO t VALUES ('unknown')`),
      follower.evaluate(() => db.query('SELECT 1').catch(({ code }) => code)),
      newcomer.evaluate(
        (given) => (db = lib.openDatabase(given)).ready.catch(({ code }) => code),
        options,
      ),
    ]),
  ).toEqual(['OUTCOME_UNKNOWN', 'LEADER_UNRESPONSIVE', 'LEADER_UNRESPONSIVE']);
  expect(await statusOf(follower)).toMatchObject({ state: 'ready', error: 'LEADER_UNRESPONSIVE' });

  unstick();
  expect(await execute(follower, `INSERT INTO t VALUES ('later')`)).toBe('ok');
  expect(await follower.title()).toMatch(/^(unknown,)?later$/);
  expect(await statusOf(follower)).toMatchObject({ state: 'ready', error: undefined });
  expect(await execute(newcomer, 'DELETE FROM t')).toBe('ok');
});

const SLOW_STATEMENTS = {
  'many steps':
    'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n',
  'few slow steps': `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000) SELECT count(*) FROM n
     WHERE printf('%.40000c%d', 'a', i) LIKE printf('%%%.2000cb', 'a')`,
};

test('a leader that is only busy, with many steps or few slow ones, is waited for', async () => {
  const browser = newOrigin();
  // Each has a database of its own, so that the two waits are one.
  const outcomes = Object.entries(SLOW_STATEMENTS).map(async ([name, slow]) => {
    const leader = await browser.tab({ ...options, name, statementTimeoutMs: 12_000 });
    const follower = await browser.tab({ ...options, name });
    await leader.evaluate((statement) => void db.query(statement).catch(() => {}), slow);
    return [name, await execute(follower, 'INSERT INTO t VALUES (1)')];
  });
  expect(Object.fromEntries(await Promise.all(outcomes))).toEqual({
    'many steps': 'ok',
    'few slow steps': 'ok',
  });
});

test('a follower that dies with a transaction, a cursor and a live query blocks no one', async () => {
  const [leader, follower] = await twoTabs(newOrigin());
  await showValues(follower);
  await follower.evaluate(async () => {
    await db.iterate('SELECT 1').next();
    await new Promise((written) => {
      const work = (tx: { execute(sql: string): Promise<unknown> }) =>
        tx
          .execute('INSERT INTO t VALUES (1)')
          .then(written)
          .then(() => new Promise(() => {}));
      void db.transaction(work, { timeoutMs: Infinity });
    });
  });
  await crash(follower);
  expect(await column(leader, 'SELECT count(*) FROM t')).toEqual([0]);
  expect(await leader.evaluate(() => db.stats())).toMatchObject({ liveQueries: 0 });
});
