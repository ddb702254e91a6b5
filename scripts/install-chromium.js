import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright';
import { chromiumLaunchOptions, findChromium } from './chromium.js';
import { installFromDebian } from './debian.js';

const ADVICE = `The tests need Chromium, and none could be installed. Do one of these, then run them again:
  Debian:    sudo apt-get install chromium
  Fedora:    sudo dnf install chromium
  Anywhere:  npx playwright install --with-deps chromium
  Or set CHROMIUM_PATH to the executable of a Chrome or Chromium that you have.`;

/** @returns {Promise<boolean>} */
async function fetchWithPlaywright() {
  console.log('No Chromium found. Asking Playwright to download one…');
  const playwright = dirname(createRequire(import.meta.url).resolve('playwright/package.json'));
  const { status } = spawnSync(
    process.execPath,
    [join(playwright, 'cli.js'), 'install', '--no-shell', 'chromium'],
    {
      stdio: 'inherit',
      // Playwright tries five times, so its default would take minutes behind a silent firewall.
      env: { PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT: '8000', ...process.env },
    },
  );
  if (status === 0 && (await starts())) return true;
  console.log('Playwright could not provide a working Chromium.');
  return false;
}

/**
 * A download succeeds even where the system libraries that it needs are missing.
 *
 * @returns {Promise<boolean>}
 */
async function starts() {
  try {
    const browser = await chromium.launch(chromiumLaunchOptions());
    await browser.close();
    return true;
  } catch {
    return false;
  }
}

try {
  const isInstalled =
    findChromium() ||
    (await fetchWithPlaywright()) ||
    ((await installFromDebian('chromium')) && findChromium());
  if (!isInstalled) throw new Error(ADVICE);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
