import { chromium } from 'playwright';
import { onTestFinished } from 'vitest';
import { leanLaunchOptions } from '../../support/chromium.js';
import { PATIENCE_MS } from '../../support/patience.js';
import { createTempFolder } from './temp-folder.js';

/** A page for the current test, in a profile on disk: a throw-away one keeps OPFS in memory. */
export async function openChromiumPage() {
  const profile = createTempFolder();
  const context = await chromium.launchPersistentContext(profile.path, leanLaunchOptions());
  context.setDefaultTimeout(PATIENCE_MS);
  onTestFinished(async () => {
    await context.close();
    profile.remove();
  });
  return context.newPage();
}
