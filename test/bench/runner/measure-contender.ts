import type { Page } from 'playwright';
import { CONTENDERS, type ContenderName, type WorkloadName } from '../catalogue.js';
import { sample } from '../sample.js';
import { letWorkersEnd, withProfile } from './profile.js';
import type { Results } from './results.js';

/** One contender's turn in a round. */
export function measureContender(
  site: string,
  contender: ContenderName,
  workloads: WorkloadName[],
  results: Results,
): Promise<void> {
  const { module, follows } = CONTENDERS[contender];
  const url = `${site}?module=${module}`;
  return withProfile(async (openTab) => {
    if (follows) await (await openTab(url)).evaluate(() => bench.open());
    const page = await openTab(follows ? `${url}&follows` : url);
    await page.evaluate(() => bench.open());
    await page.evaluate(() => bench.fill());
    for (const workload of workloads) {
      const measuring =
        workload === 'reopen' ? reopen(page) : page.evaluate((name) => bench.run(name), workload);
      const ms = await measuring.catch((cause) => {
        throw new Error(`${contender} failed in ${workload}.`, { cause });
      });
      if (ms !== undefined) results.add(workload, contender, ms);
    }
  });
}

/** A returning visit: the files are in the browser's cache, and the table is filled. */
function reopen(page: Page): Promise<number> {
  const url = page.url();
  return sample({ atLeast: 5, atMost: 5 }, async () => {
    await page.goto(new URL('blank.html', url).href);
    await letWorkersEnd();
    await page.goto(url);
    return page.evaluate(() => bench.timeToFirstRead());
  });
}
