import type { Page } from 'playwright';
import type { DatabaseOptions, Encryption } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { isThorough, rounds } from '../support/effort.js';
import { PATIENCE_MS } from '../support/patience.js';
import { createRandom } from '../support/random.js';
import { numbers } from '../support/results.js';
import { CHANGES, KEY, OTHER_KEY, outcomeOf, under } from '../support/secrets.js';
import { Browser, column, crash, execute, open } from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite();
const ROUNDS = rounds(3, 24);
const ROWS = 1_700;
/** Room for the database, and not for a copy of it. */
const QUOTA = 6_000_000;
const migrations = [
  `CREATE TABLE t (v); ${numbers(ROWS)} INSERT INTO t SELECT randomblob(2000) FROM n`,
];

function change(page: Page, secret: Encryption | null) {
  return page.evaluate(
    (next) =>
      db.changeEncryption(next).then(
        () => 'ok',
        ({ code }) => code,
      ),
    secret,
  );
}

/** Leaves the database open under the one that does. */
async function secretThatOpens(page: Page, options: DatabaseOptions) {
  const opening: (Encryption | null)[] = [];
  for (const secret of [null, KEY, OTHER_KEY]) {
    if ((await outcomeOf(open(page, { ...options, ...under(secret) }))) === 'ok')
      opening.push(secret);
    await page.evaluate(() => db.close());
  }
  expect(opening).toHaveLength(1);
  await open(page, { ...options, ...under(opening[0]!) });
  return opening[0] as Encryption | null;
}

async function expectWhole(page: Page, rows: number) {
  expect(await column(page, 'SELECT count(*) FROM t')).toEqual([rows]);
  expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
}

describe.each(['opfs', 'indexeddb'] as const)('on %s', (storage) => {
  const options = { name: 'changing', storage, migrations };

  test.runIf(isThorough || storage === 'opfs')(
    'a change whose tab or browser is killed leaves it whole, under exactly one secret',
    { timeout: ROUNDS * PATIENCE_MS },
    async () => {
      const random = createRandom(3);
      const browser = await Browser.launch(site);
      let page = await browser.tab(options);
      const start = performance.now();
      expect(await change(page, KEY)).toBe('ok');
      const duration = performance.now() - start;
      let secret: Encryption | null = KEY;
      const outcomes = { old: 0, new: 0 };
      for (let round = 1; round <= ROUNDS; round++) {
        const next: Encryption | null = [null, KEY, OTHER_KEY].filter((it) => it !== secret)[
          random(2)
        ]!;
        expect(await execute(page, 'INSERT INTO t VALUES (1)')).toBe('ok');
        let outcome;
        change(page, next).then(
          (told) => (outcome = told),
          () => {},
        );
        await page.waitForTimeout((duration * random(100)) / 100);
        if (round % 4 === 0) await browser.kill().then(() => browser.start());
        else await crash(page);

        page = await browser.tab();
        const now = await secretThatOpens(page, options);
        expect(outcome === 'ok' ? [next] : [secret, next]).toContain(now);
        await expectWhole(page, ROWS + round);
        outcomes[now === next ? 'new' : 'old']++;
        secret = now;
      }
      console.info(storage, outcomes);
    },
  );

  // A new key takes no room.
  const copies = CHANGES.filter(({ from, to }) => (isThorough ? !from || !to : !from));

  test.each(copies)('$change on a full disk leaves it as it was', async ({ from, to }) => {
    const browser = await Browser.launch(site);
    // IndexedDB is slow to learn of a new quota. OPFS takes far more than it needs while it may.
    if (storage === 'indexeddb') await browser.setQuota(QUOTA);
    const page = await browser.tab({ ...options, ...under(from) });
    const follower = await browser.tab({ ...options, ...under(from) });
    await browser.setQuota(QUOTA);
    expect(await change(page, to)).toBe('SQLITE_FULL');
    for (const tab of [page, follower]) await expectWhole(tab, ROWS);
    for (const tab of [page, follower]) await tab.evaluate(() => db.close());
    expect(await secretThatOpens(page, options)).toBe(from);
    await browser.setQuota(100_000_000);
    expect(await change(page, to)).toBe('ok');
    await expectWhole(page, ROWS);
  });
});
