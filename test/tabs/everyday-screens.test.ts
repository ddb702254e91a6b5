import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { Browser, column, execute, type SharedBrowser } from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite('issues');
const newOrigin = Browser.share(site);

async function visit(path: string, browser = newOrigin()) {
  const page = await browser.context.newPage();
  await page.goto(`${browser.url}#${path}`);
  return page;
}

const titleOf = (page: Page) => page.getByRole('textbox', { name: 'Title' });
const storedTitle = async (page: Page) =>
  (await column(page, 'SELECT title FROM issues WHERE id = 1'))[0];

/** Opens the first issue, titled `end`, with the caret before that. */
async function editBeforeEnd(browser?: SharedBrowser) {
  const page = await visit('/issues/1', browser);
  await execute(page, "UPDATE issues SET title = 'end' WHERE id = 1");
  await expect.poll(() => titleOf(page).inputValue()).toBe('end');
  await titleOf(page).press('Home');
  return page;
}

/** Holds every write up for 60 ms at a time, so that old values keep arriving between the keys. */
function keepBusy(page: Page) {
  return page.evaluate(() => {
    const hold = (): unknown =>
      db.transaction(() => new Promise((resolve) => setTimeout(resolve, 60))).then(hold, () => {});
    hold();
  });
}

/** Notes what `selector` shows after each change to the page, and so in every frame that could be painted. */
async function recordTexts(page: Page, selector: string) {
  const frames = await page.evaluateHandle((given) => {
    const seen: string[][] = [];
    new MutationObserver(() =>
      seen.push(Array.from(document.querySelectorAll(given), (node) => node.textContent)),
    ).observe(document.body, { subtree: true, childList: true, characterData: true });
    return seen;
  }, selector);
  return () => frames.jsonValue();
}

test('fast keys in the middle of a text are stored as typed, behind slow transactions', async () => {
  const page = await editBeforeEnd();
  await keepBusy(page);
  const typed = 'the quick brown fox jumps over the lazy dog to the ';
  await page.keyboard.type(typed, { delay: 10 });

  expect(await titleOf(page).inputValue()).toBe(`${typed}end`);
  await expect.poll(() => storedTitle(page)).toBe(`${typed}end`);
  await page.reload();
  expect(await titleOf(page).inputValue()).toBe(`${typed}end`);
});

test('text that is composed through an IME is stored as it was chosen', async () => {
  const page = await editBeforeEnd();
  await keepBusy(page);
  const ime = await page.context().newCDPSession(page);
  for (const word of ['n に にh にほ にほn にほん 日本', 'g ご 語', 'ㅎ 하 한']) {
    const steps = word.split(' ');
    for (const text of steps) {
      const { length } = text;
      await ime.send('Input.imeSetComposition', {
        text,
        selectionStart: length,
        selectionEnd: length,
      });
      await page.waitForTimeout(10);
    }
    await ime.send('Input.insertText', { text: steps.at(-1)! });
  }

  expect(await titleOf(page).inputValue()).toBe('日本語한end');
  await expect.poll(() => storedTitle(page)).toBe('日本語한end');
});

test('the last keys are stored though the page is left at once, and another tab follows', async () => {
  const browser = newOrigin();
  const other = await visit('/issues/1', browser);
  const page = await editBeforeEnd(browser);
  await keepBusy(other);
  await page.keyboard.type('abc ', { delay: 10 });
  await page.evaluate(() => (location.hash = '/issues/2'));

  await expect.poll(() => titleOf(other).inputValue()).toBe('abc end');
  expect(await column(page, "SELECT id FROM issues WHERE title LIKE 'abc%'")).toEqual([1]);
});

test('going back shows the whole list, current, where it was scrolled to', async () => {
  const page = await visit('/');
  const rows = page.getByRole('listitem');
  for (const count of [50, 75]) {
    await page.getByRole('button', { name: 'Show more' }).click();
    await expect.poll(() => rows.count()).toBe(count);
  }
  await rows.nth(60).scrollIntoViewIfNeeded();
  const scrolled = await page.evaluate(() => scrollY);
  expect(scrolled).toBeGreaterThan(2_000);
  await rows.nth(60).click();
  await titleOf(page).fill('Renamed');
  await page.getByText('Saved', { exact: true }).waitFor();

  const frames = await recordTexts(page, '.issue-title');
  await page.goBack();
  await page.getByRole('heading', { name: 'Issues' }).waitFor();

  const [first] = await frames();
  expect([first!.length, first![60]]).toEqual([75, 'Renamed']);
  expect(await page.evaluate(() => scrollY)).toBe(scrolled);
});

test('no frame shows a new comment twice, or loses one that was loaded', async () => {
  const page = await visit('/issues/120');
  const comments = page.locator('.comments li');
  await page.getByRole('button', { name: 'Show earlier' }).click();
  await expect.poll(() => comments.count()).toBe(16);
  const loaded = await comments.allTextContents();
  const frames = await recordTexts(page, '.comments li');

  const sent = Array.from({ length: 12 }, (_, i) => `Comment ${i}`);
  for (const [i, text] of sent.entries()) {
    if (i === sent.length / 2) await keepBusy(page);
    await page.getByRole('textbox', { name: 'Comment' }).fill(text);
    await page.keyboard.press('Enter');
    await page.locator('.comments li:not(.muted)', { hasText: text }).waitFor();
  }

  const all = [...loaded, ...sent];
  const seen = await frames();
  for (const [i, frame] of seen.entries()) {
    expect(frame).toEqual(all.slice(0, frame.length));
    expect(frame.length).toBeGreaterThanOrEqual(seen[i - 1]?.length ?? loaded.length);
  }
  expect(seen.at(-1)).toEqual(all);
});
