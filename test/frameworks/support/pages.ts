import { expect } from 'vitest';
import { openChromiumPage } from '../../package/support/browser-profile.js';
import { expectExampleToWork, outcomeOf } from '../../package/support/drive-example.js';

/** What the page at `url`, one of the fixtures, shows in a new browser. */
export async function outcomeAt(url: string) {
  const page = await openChromiumPage();
  await page.goto(url);
  return outcomeOf(page);
}

/** The example works, and so does the application's own worker, without a reload of its page. */
export async function expectBothWorkersToWork(example: string, ownWorker: string) {
  const page = await openChromiumPage();
  const other = await page.context().newPage();
  await expectExampleToWork(page, example);
  let loads = 0;
  other.on('load', () => loads++);
  await other.goto(ownWorker);
  expect([await outcomeOf(other), loads]).toEqual(['READY', 1]);
}
