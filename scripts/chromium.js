import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

const chromiumArgs = [
  // Emulating a GPU takes a fifth of each launch.
  '--disable-gpu',
  // The rest keep the browser from talking to anything but the pages under test.
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-first-run',
  '--disable-quic',
];

/**
 * The Chromium that `CHROMIUM_PATH` names, else one on the PATH, else Playwright's own.
 *
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {string | undefined} The executable, or `undefined` when none is installed.
 */
export function findChromium(env = process.env) {
  const named = env.CHROMIUM_PATH;
  if (named) {
    // Falling back would test another browser than the one that was asked for.
    if (!isExecutable(named)) {
      throw new Error(`CHROMIUM_PATH is "${named}", which is not an executable file.`);
    }
    return named;
  }
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, chromium.executablePath()].find(isExecutable);
}

/**
 * Options for Playwright's `launch` and `launchPersistentContext`.
 *
 * @returns {{ executablePath: string | undefined, args: string[], headless: boolean }}
 */
export function chromiumLaunchOptions() {
  return { executablePath: findChromium(), args: chromiumArgs, headless: true };
}

/**
 * @param {string} path
 * @returns {boolean}
 */
function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
