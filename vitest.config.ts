import { storybookTest } from '@storybook/addon-vitest/vitest-plugin';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import type { BrowserConfigOptions } from 'vitest/node';
import { leanLaunchOptions } from './test/support/chromium.js';
import { entryAliases, entryDependencies } from './scripts/entries.js';
import { bundleWorkers } from './test/support/bundle-workers.js';
import { PATIENCE_MS } from './test/support/patience.js';

const isThorough = Boolean(process.env.VITE_THOROUGH);
const unit = 'test/unit/**/*.test.ts';
const behaviour = 'test/behaviour/**/*.test.ts';
const hooks = 'test/hooks/**/*.test.tsx';
/** All of them run under jsdom. These turn most on a real worker's timing, and so run in CI twice. */
const hooksInBrowser = isThorough
  ? hooks
  : 'test/hooks/{provider,use-query,use-draft,pending-writes,transfer}.test.tsx';
const setUpDom = 'test/support/set-up-dom.ts';
const warmUpWorkers = 'test/support/warm-up-workers.ts';

// A function, because Vitest writes each project's name into the object that it is given.
function inChromium(): BrowserConfigOptions {
  return {
    enabled: true,
    headless: true,
    screenshotFailures: false,
    connectTimeout: 2 * PATIENCE_MS,
    provider: playwright({ launchOptions: leanLaunchOptions() }),
    instances: [{ browser: 'chromium' }],
  };
}

const twoFilesAtATime = { fileParallelism: true, maxWorkers: 2 };

// At most two files run at a time, since more would turn into timeouts on a small machine. In the
// first `groupOrder`, `browser` takes about as long as `jsdom` and `node` do beside it. The stories
// leave a core to the checks of .ci/run, and the last group runs any two of its files.
export default defineConfig({
  resolve: { alias: entryAliases },
  optimizeDeps: entryDependencies([
    '@tanstack/react-query-devtools/production',
    '@testing-library/dom',
    '@testing-library/react',
    'drizzle-orm/sqlite-core',
    'fast-check',
    'react/jsx-dev-runtime',
    'react/jsx-runtime',
    'react-dom/client',
    'react-dom/server',
    'valibot',
    'zod',
  ]),
  test: {
    // Longer than a wait, whose own failure says more.
    testTimeout: 2 * PATIENCE_MS,
    hookTimeout: 2 * PATIENCE_MS,
    expect: { poll: { timeout: PATIENCE_MS } },
    fileParallelism: false,
    projects: [
      {
        extends: true,
        test: {
          name: 'node',
          include: [unit, behaviour, 'test/server/**/*.test.ts'],
          sequence: { groupOrder: 1 },
        },
      },
      {
        extends: true,
        test: {
          name: 'jsdom',
          environment: 'jsdom',
          include: [hooks],
          setupFiles: [setUpDom],
          sequence: { groupOrder: 1 },
        },
      },
      {
        extends: true,
        plugins: [bundleWorkers()],
        test: {
          name: 'browser',
          include: ['test/browser/**/*.test.{ts,tsx}', behaviour, hooksInBrowser],
          setupFiles: [setUpDom, warmUpWorkers],
          // It counts renders and entries, which are the same under jsdom.
          exclude: ['test/hooks/cost.test.tsx'],
          browser: inChromium(),
          sequence: { groupOrder: 1 },
        },
      },
      {
        extends: true,
        // The thorough run loads the worker module by module, as `npm start` does.
        plugins: [storybookTest(), !isThorough && bundleWorkers(/\/worker\/main\.ts$/)],
        test: {
          name: 'stories',
          setupFiles: [warmUpWorkers],
          // One page for all, as in Storybook itself.
          isolate: false,
          browser: inChromium(),
          sequence: { groupOrder: 2 },
        },
      },
      {
        extends: true,
        test: {
          name: 'tabs',
          include: ['test/tabs/**/*.test.ts'],
          testTimeout: 5 * PATIENCE_MS,
          hookTimeout: 5 * PATIENCE_MS,
          ...twoFilesAtATime,
          sequence: { groupOrder: 3 },
        },
      },
      {
        extends: true,
        test: {
          name: 'package',
          include: ['test/package/**/*.test.ts'],
          testTimeout: 5 * PATIENCE_MS,
          // The hooks install packages, which is slow on an empty npm cache.
          hookTimeout: 600_000,
          ...twoFilesAtATime,
          sequence: { groupOrder: 3 },
        },
      },
    ],
  },
});
