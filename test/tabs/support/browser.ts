import { chromium, type BrowserContext, type Page } from 'playwright';
import type { DatabaseOptions, Statement } from 'react-live-sqlite/core';
import { onTestFinished } from 'vitest';
import { chromiumLaunchOptions } from '../../../scripts/chromium.js';
import { createTempFolder } from '../../package/support/temp-folder.js';

/** Chromium on a profile on disk, for the current test. */
export class Browser {
  readonly #profile = createTempFolder();
  context!: BrowserContext;

  private constructor(readonly url: string) {}

  static async launch({ url }: { url: string }) {
    const browser = new Browser(url);
    await browser.start();
    onTestFinished(async () => {
      await browser.context.close();
      browser.#profile.remove();
    });
    return browser;
  }

  async start() {
    this.context = await chromium.launchPersistentContext(
      this.#profile.path,
      chromiumLaunchOptions(),
    );
  }

  /** Opens a tab, and with options, the database in it. */
  async tab(options?: DatabaseOptions) {
    const page = await this.context.newPage();
    await page.goto(this.url);
    if (options) await open(page, options);
    return page;
  }
}

export function open(page: Page, options: DatabaseOptions) {
  return page.evaluate((given) => (globalThis.db = lib.openDatabase(given)).ready, options);
}

/** The first column of a query. */
export function column(page: Page, statement: Statement & string) {
  return page.evaluate(
    async (sql) => (await db.query(sql)).map((row) => Object.values(row)[0]),
    statement,
  );
}
