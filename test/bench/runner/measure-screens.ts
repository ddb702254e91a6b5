import type { ScreenContender, ScreenName, ScreenPart } from '../catalogue.js';
import { withProfile } from './profile.js';
import type { Results } from './results.js';

/** One contender's turn at one size. */
export function measureScreens(
  site: string,
  { contender, rows }: { contender: ScreenContender; rows: number },
  screens: ScreenName[],
  results: Results,
): Promise<void> {
  return withProfile(async (openTab) => {
    const page = await openTab(`${site}screens.html`);
    await page.evaluate((args) => screenBench.fill(args.contender, args.rows), { contender, rows });
    for (const screen of screens) {
      const parts = await page
        .evaluate((name) => screenBench.measure(name), screen)
        .catch((cause) => {
          throw new Error(`${contender} failed in ${screen}, over ${rows} rows.`, { cause });
        });
      for (const [part, ms] of Object.entries(parts)) {
        results.add(screen, `${contender} ${rows} ${part as ScreenPart}`, ms);
      }
    }
  });
}
