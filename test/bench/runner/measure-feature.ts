import type { FeatureName } from '../catalogue.js';
import { watchHeap } from './heap.js';
import { measureSync } from './measure-sync.js';
import { withProfile } from './profile.js';
import type { Results } from './results.js';

export function measureFeature(site: string, name: FeatureName, results: Results) {
  if (name === 'sync') return measureSync(site, results);
  return withProfile(async (openTab) => {
    const page = await openTab(`${site}core.html`);
    let stopWatching: () => Promise<number>;
    await page.exposeFunction('watchHeap', async () => void (stopWatching = await watchHeap(page)));
    await page.exposeFunction('peakHeap', () => stopWatching());
    const parts = await page.evaluate((feature) => coreBench.features[feature](), name);
    for (const [part, value] of Object.entries(parts)) results.add(name, part, value);
  });
}
