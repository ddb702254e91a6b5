import { chromium } from 'playwright';
import { onTestFinished } from 'vitest';
import { chromiumLaunchOptions } from '../../../scripts/chromium.js';
import { createTempFolder } from './temp-folder.js';

/** A page for the current test, in a profile on disk: a throw-away one keeps OPFS in memory. */
export async function openChromiumPage() {
  const profile = createTempFolder();
  const context = await chromium.launchPersistentContext(profile.path, chromiumLaunchOptions());
  onTestFinished(async () => {
    await context.close();
    profile.remove();
  });
  return context.newPage();
}
