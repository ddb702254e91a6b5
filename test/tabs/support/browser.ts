import {
  chromium,
  type BrowserContext,
  type CDPSession,
  type LaunchOptions,
  type Page,
} from 'playwright';
import type { DatabaseOptions, Statement } from 'react-live-sqlite/core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { PATIENCE_MS } from '../../support/patience.js';
import { leanLaunchOptions } from '../../support/chromium.js';
import { createTempFolder } from '../../package/support/temp-folder.js';

/** Chromium on a profile on disk. */
export class Browser {
  readonly #profile = createTempFolder();
  #quotaSession: CDPSession | undefined;
  context!: BrowserContext;

  private constructor(
    readonly url: string,
    private readonly launchOptions: LaunchOptions,
  ) {}

  static async launch({ url }: { url: string }, launchOptions: LaunchOptions = {}) {
    const browser = new Browser(url, launchOptions);
    await browser.start();
    onTestFinished(() => browser.#close());
    return browser;
  }

  /**
   * Launches once for the current file, which saves a second a test. The function that it returns
   * gives a test an origin of its own, and so its own storage, locks and channels. A test that kills
   * the browser, sets a quota or needs options calls `launch`.
   */
  static share(site: { url: string }) {
    let shared: Browser;
    let origins = 0;
    beforeAll(() => (shared = new Browser(site.url, {})).start());
    afterAll(() => shared.#close());
    return (): SharedBrowser => {
      const { context } = shared;
      const url = new URL(site.url);
      url.hostname = `test-${++origins}.localhost`;
      onTestFinished(async () => {
        // The first tab is the blank one, which keeps the browser open.
        for (const page of context.pages().slice(1)) await page.close();
      });
      return { context, url: url.href, tab: (options) => openTab(context, url.href, options) };
    };
  }

  async #close() {
    await this.context.close();
    this.#profile.remove();
  }

  async start() {
    this.context = await chromium.launchPersistentContext(this.#profile.path, {
      ...leanLaunchOptions(),
      ...this.launchOptions,
    });
    this.context.setDefaultTimeout(PATIENCE_MS);
  }

  /** Ends all of its processes at once, as a power cut would, though the system's cache lives on. */
  async kill() {
    const session = await this.context.browser()!.newBrowserCDPSession();
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    const closed = new Promise((resolve) => this.context.once('close', resolve));
    // Playwright makes the browser the head of a process group of its own.
    process.kill(-processInfo.find(({ type }) => type === 'browser')!.id, 'SIGKILL');
    await closed;
  }

  /** It holds for as long as the browser's first tab is open. */
  async setQuota(quotaSize: number) {
    this.#quotaSession ??= await this.context.newCDPSession(this.context.pages()[0]!);
    await this.#quotaSession.send('Storage.overrideQuotaForOrigin', {
      origin: new URL(this.url).origin,
      quotaSize,
    });
  }

  /** Opens a tab, and with options, the database in it. */
  tab(options?: DatabaseOptions) {
    return openTab(this.context, this.url, options);
  }
}

export type SharedBrowser = Pick<Browser, 'context' | 'url' | 'tab'>;

async function openTab(context: BrowserContext, url: string, options?: DatabaseOptions) {
  const page = await context.newPage();
  await page.goto(url);
  if (options) await open(page, options);
  return page;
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

export function statusOf(page: Page) {
  return page.evaluate(() => ({ ...db.getStatus(), error: db.getStatus().error?.code }));
}

/** Runs a statement, and gives 'ok' or the error's code. */
export function execute(page: Page, statement: string) {
  return page.evaluate(
    (sql) =>
      db.execute(sql).then(
        () => 'ok',
        ({ code }) => code,
      ),
    statement,
  );
}

/** Ends the tab's process. */
export async function crash(page: Page) {
  const session = await page.context().newCDPSession(page);
  const crashed = page.waitForEvent('crash');
  session.send('Page.crash').catch(() => {});
  await crashed;
  await page.close();
}
