import { launch } from 'puppeteer-core';
import { onTestFinished } from 'vitest';
import type { Browser } from './browser.js';
import { findProgram } from './find-program.js';

// Puppeteer's profile turns off updates and telemetry. The pages are at an address, so without
// DNS they still load, and no service that these settings miss can be reached.
const NO_BACKGROUND_NETWORKING = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.push.connection.enabled': false,
};

/** Starts Firefox on a new profile, and drives it over WebDriver BiDi. */
export async function startFirefox({ isPrivate = false } = {}): Promise<Browser> {
  const browser = await launch({
    browser: 'firefox',
    executablePath: findProgram(['firefox-esr', 'firefox'], 'firefox-esr'),
    extraPrefsFirefox: {
      ...NO_BACKGROUND_NETWORKING,
      'browser.privatebrowsing.autostart': isPrivate,
    },
  });
  onTestFinished(() => browser.close());

  return {
    version: await browser.version(),
    async openTab(url) {
      const page = await browser.newPage();
      await page.goto(url);
      return {
        evaluate: (expression) => page.evaluate(expression),
        async click(selector) {
          await page.bringToFront();
          await page.click(selector);
        },
        reload: async () => void (await page.reload()),
        close: () => page.close(),
      };
    },
  };
}
