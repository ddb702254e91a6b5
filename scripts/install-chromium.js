import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { chromium } from 'playwright';
import { chromiumLaunchOptions, findChromium } from './chromium.js';

const APT = 'apt-get update && apt-get install -y --no-install-recommends chromium';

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

/** @returns {Promise<boolean>} */
async function installFromDebian() {
  if (spawnSync('apt-get', ['--version']).status !== 0) return false;
  const isRoot = process.getuid?.() === 0;
  if (!isRoot && !(await confirm(`Install Debian's Chromium, with sudo (${APT})?`))) return false;

  console.log(`Installing Debian's Chromium: ${APT}`);
  const script = `export DEBIAN_FRONTEND=noninteractive; ${APT}`;
  const { status } = isRoot
    ? spawnSync('/bin/sh', ['-c', script], { stdio: 'inherit' })
    : spawnSync('sudo', ['/bin/sh', '-c', script], { stdio: 'inherit' });
  return status === 0 && findChromium() !== undefined;
}

/**
 * @param {string} question
 * @returns {Promise<boolean>} False when there is no terminal to ask.
 */
async function confirm(question) {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question(`${question} [y/N] `);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

try {
  const isInstalled =
    findChromium() || (await fetchWithPlaywright()) || (await installFromDebian());
  if (!isInstalled) throw new Error(ADVICE);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
