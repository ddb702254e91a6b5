import type { Page } from 'playwright';
import { CONTENDERS, type ContenderName, type Use, type WorkloadName } from '../catalogue.js';
import { sample } from '../sample.js';
import type { Options } from './options.js';
import { letWorkersEnd, withProfile } from './profile.js';
import type { Results } from './results.js';

/** One contender's turn in a round. */
export function measureContender(
  site: string,
  contender: ContenderName,
  { workloads, uses }: Options,
  results: Results,
): Promise<void> {
  const { module, follows } = CONTENDERS[contender];
  const url = `${site}?module=${module}`;

  async function record(workload: WorkloadName, use: Use, measure: () => Promise<number | void>) {
    if (!uses.includes(use)) return;
    const ms = await measure().catch((cause) => {
      throw new Error(`${contender} failed in ${workload}.`, { cause });
    });
    if (ms !== undefined) results.add(workload, `${contender} ${use}`, ms);
  }

  return withProfile(async (openTab) => {
    if (follows) await (await openTab(url)).evaluate(() => bench.open());
    const page = await openTab(follows ? `${url}&follows` : url);
    await page.evaluate(() => bench.open());
    await page.evaluate(() => bench.fill());

    const inPage = workloads.filter((name) => name !== 'reopen');
    const possible = await page.evaluate((names) => bench.possible(names), inPage);
    for (const name of possible) {
      await record(name, 'warm', () => page.evaluate((name) => bench.run(name), name));
    }
    let edited = await page.evaluate(() => bench.edited());
    if (workloads.includes('reopen')) {
      await record('reopen', 'first', () => revisit(page));
      await record('reopen', 'warm', () => sample({ atLeast: 5, atMost: 5 }, () => revisit(page)));
    }
    for (const name of possible) {
      await record(name, 'first', async () => {
        await revisit(page);
        const ms = await page.evaluate((args) => bench.runOnce(args.name, args.edited), {
          name,
          edited,
        });
        edited = await page.evaluate(() => bench.edited());
        return ms;
      });
    }
  });
}

/** The files are in the browser's cache, and the table is filled. Gives the time to the first read. */
async function revisit(page: Page): Promise<number> {
  const url = page.url();
  await page.goto(new URL('blank.html', url).href);
  await letWorkersEnd();
  await page.goto(url);
  return page.evaluate(() => bench.timeToFirstRead());
}
