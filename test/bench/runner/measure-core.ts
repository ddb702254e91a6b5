import { SCALINGS, type ScalingName } from '../catalogue.js';
import { median } from '../sample.js';
import { letWorkersEnd, withProfile } from './profile.js';
import type { Results } from './results.js';

const HANDOVERS = 3;

export function measureScalings(site: string, names: ScalingName[], results: Results) {
  return withProfile(async (openTab) => {
    const page = await openTab(`${site}core.html`);
    for (const name of names) {
      for (const size of SCALINGS[name].sizes) {
        const ms = await page.evaluate((args) => coreBench.measureScaling(args.name, args.size), {
          name,
          size,
        });
        results.add(name, size, ms);
      }
    }
  });
}

export function measureHandover(site: string, results: Results) {
  const url = `${site}core.html`;
  return withProfile(async (openTab) => {
    let previous = await openTab(url);
    await previous.evaluate(() => coreBench.fill());
    const coldOpens: number[] = [];
    const takeovers: number[] = [];
    while (takeovers.length < HANDOVERS) {
      await previous.close();
      const leader = await openTab(url);
      const follower = await openTab(url);
      await letWorkersEnd();
      coldOpens.push(await leader.evaluate(() => coreBench.timeColdOpen()));
      await follower.evaluate(() => coreBench.follow());
      await follower.evaluate(() => coreBench.startTakeover());
      await leader.close();
      takeovers.push(await follower.evaluate(() => coreBench.timeTakeover()));
      previous = follower;
    }
    results.add('handover', 'cold open', median(coldOpens));
    results.add('handover', 'takeover', median(takeovers));
  });
}
