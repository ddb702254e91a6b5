import type { Page } from 'playwright';
import { describe, expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { createRandom } from '../support/random.js';
import { Browser, crash, open, statusOf } from './support/browser.js';
import { Ledger, LEDGER_SCHEMA } from './support/ledger.js';
import { serveSite } from './support/site.js';
import { storagesToKill } from './support/storages-to-kill.js';

const HANDOVERS = rounds(6, 100);
const BROWSER_KILLS = rounds(1, 2);
const FATES = 4;
const SEED = Number(process.env.CHAOS_SEED ?? 1);

const site = serveSite();

async function leaderOf(tabs: Page[]) {
  let leader = -1;
  const find = async () =>
    (leader = (await Promise.all(tabs.map(statusOf))).findIndex(({ role }) => role === 'leader'));
  await expect.poll(find, { interval: 5 }).not.toBe(-1);
  return leader;
}

/** Resolves once the page knows that it no longer leads. */
function killWorker(page: Page) {
  return page.evaluate(
    () => new Promise((resolve) => (db.onStatus(resolve), workers.at(-1)!.terminate())),
  );
}

describe.each(storagesToKill('opfs'))('on %s', (_, stored) => {
  const options = { name: 'chaos', ...stored, migrations: [LEDGER_SCHEMA] };

  test('no write is lost, doubled or reordered as leaders go', { timeout: 1_800_000 }, async () => {
    const random = createRandom(SEED);
    const browser = await Browser.launch(site);
    const ledger = new Ledger(SEED);
    const start = async (page: Page) => {
      await open(page, options);
      await ledger.startWriter(page);
      return page;
    };
    const tabs: Page[] = [];
    while (tabs.length < 3) tabs.push(await start(await browser.tab()));

    for (let handover = 0; handover < HANDOVERS; handover++) {
      await ledger.progress(random(30));
      const index = await leaderOf(tabs);
      const leader = tabs[index]!;
      // Each fate comes once before chance has its say.
      const fate = handover < FATES ? handover : random(FATES);
      if (fate === 0) {
        await killWorker(leader);
      } else if (fate === 1) {
        await leader.reload();
        await start(leader);
      } else {
        await (fate === 2 ? leader.close() : crash(leader));
        tabs[index] = await start(await browser.tab());
      }
    }

    await Promise.all(tabs.map((tab) => tab.evaluate(() => writer.stop())));
    for (const tab of tabs) {
      const { shown, fresh } = await tab.evaluate(() => writer.compare());
      expect(shown).toEqual(fresh);
    }
    expect(ledger.acknowledged.length).toBeGreaterThan(HANDOVERS);
    await ledger.check(tabs[0]!);
  });

  test('killing the whole browser loses nothing that was acknowledged', async () => {
    const browser = await Browser.launch(site);
    const ledger = new Ledger(SEED);
    for (let kills = 0; kills < BROWSER_KILLS; kills++) {
      for (let tabs = 0; tabs < 2; tabs++) await ledger.startWriter(await browser.tab(options));
      await ledger.progress(100);
      await browser.kill();
      await browser.start();
    }
    await ledger.check(await browser.tab(options));
  });
});
