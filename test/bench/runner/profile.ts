import { setTimeout as sleep } from 'node:timers/promises';
import { chromium, type Page } from 'playwright';
import { chromiumLaunchOptions } from '../../../scripts/chromium.js';
import { createTempFolder } from '../../package/support/temp-folder.js';

export type OpenTab = (url: string) => Promise<Page>;

/** Runs `work` in a new browser with a new profile on disk: a throw-away one has OPFS in memory. */
export async function withProfile<T>(work: (openTab: OpenTab) => Promise<T>): Promise<T> {
  const profile = createTempFolder();
  try {
    const context = await chromium.launchPersistentContext(profile.path, chromiumLaunchOptions());
    context.on('weberror', (event) => console.error(event.error()));
    return await work(async (url) => {
      const page = await context.newPage();
      await page.goto(url);
      return page;
    }).finally(() => context.close());
  } finally {
    profile.remove();
  }
}

/** A page's worker holds its files for a moment after the page has gone, and nothing says how long. */
export function letWorkersEnd(): Promise<void> {
  return sleep(250);
}
