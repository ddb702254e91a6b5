import { cpSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openChromiumPage } from '../package/support/browser-profile.js';
import { runWithoutWarnings } from '../package/support/command.js';
import {
  expectExampleToWork,
  expectServerToWork,
  outcomeOf,
  visitor,
} from '../package/support/drive-example.js';
import {
  createExampleApp,
  lockedVersions,
  next,
  react18,
  react19,
} from '../package/support/example-app.js';
import { expectNextAppToWork, nextBuild, nextDev } from '../package/support/next.js';
import { gitUrl, tarball } from '../package/support/package-sources.js';
import type { Server } from '../package/support/server.js';
import { serveFolder } from '../package/support/static-server.js';
import { createTempFolder } from '../package/support/temp-folder.js';
import { expectTypesToCheck } from '../package/support/types.js';
import { buildWithVite, viteBuild, viteDev } from '../package/support/vite.js';
import { addTrustedTypesPolicy, precache } from './support/site-additions.js';

// Minified by webpack 5.114.1, even a React application without this library renders nothing.
const WEBPACK = { webpack: '5.113.0', 'webpack-cli': '7.3.3', 'esbuild-loader': '4.5.0' };

// The icon is the example's own need.
const STRICT =
  "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; " +
  "connect-src 'self'; img-src data:";
const TRUSTED_TYPES = `${STRICT}; require-trusted-types-for 'script'`;

const folder = createTempFolder();
let packed: string;

beforeAll(async () => void (packed = await tarball(folder.path)));
afterAll(folder.remove);

const newSite = () => mkdtempSync(join(folder.path, 'site-'));

async function expectSiteToWork(site: string, policy?: string, path = '/') {
  const { url } = await serveFolder(site, policy);
  await expectExampleToWork(await openChromiumPage(), url + path);
}

test('a git URL installs, type-checks and runs, with React 18', async () => {
  const app = join(folder.path, 'from-git');
  await createExampleApp(app, {
    'react-live-sqlite': await gitUrl(folder.path),
    ...lockedVersions('vite'),
    ...react18,
  });
  await expectTypesToCheck(app);
  await expectServerToWork(await viteBuild(app));
});

describe.each([
  ['React 19', { ...react19, ...next }, ['turbopack', 'webpack']],
  // Next warns that React 18 is deprecated, and its App Router renders with its own React anyway.
  ['React 18', react18, []],
] as const)('%s', (title, dependencies, nextBundlers) => {
  const app = join(folder.path, title.replace(' ', '-'));

  beforeAll(async () => {
    await createExampleApp(app, {
      'react-live-sqlite': packed,
      ...lockedVersions('vite'),
      ...dependencies,
      ...WEBPACK,
    });
    cpSync(join(import.meta.dirname, 'fixtures'), app, { recursive: true });
  });

  async function viteSite(root = '.') {
    const site = newSite();
    await buildWithVite(app, root, '--outDir', site, '--emptyOutDir');
    return site;
  }

  async function webpackSite(...args: string[]) {
    const site = newSite();
    const webpack = ['node_modules/webpack/bin/webpack.js', '--fail-on-warnings'];
    await runWithoutWarnings(app, [...webpack, '--output-path', site, ...args]);
    cpSync(join(app, 'webpack.html'), join(site, 'index.html'));
    return site;
  }

  describe('Vite', () => {
    test('dev', async () => expectServerToWork(await viteDev(app)));

    test('build', async () => expectServerToWork(await viteBuild(app)));

    test('build under a base path', async () => {
      const site = newSite();
      const output = ['--outDir', join(site, 'my/app'), '--emptyOutDir'];
      await buildWithVite(app, '--base', '/my/app/', ...output);
      await expectSiteToWork(site, undefined, '/my/app/');
    });
  });

  describe.each([...nextBundlers])('Next with %s', (bundler) => {
    test('dev', async () => expectNextAppToWork(await nextDev(app, bundler)));

    test('build', async () => expectNextAppToWork(await nextBuild(app, bundler)));
  });

  describe('webpack', () => {
    test('development', async () => expectSiteToWork(await webpackSite('--mode', 'development')));

    test('production', async () => expectSiteToWork(await webpackSite('--mode', 'production')));
  });

  describe('a strict content security policy', () => {
    test('is enough for a Vite build', async () => expectSiteToWork(await viteSite(), STRICT));

    test('is enough for a webpack build', async () => {
      await expectSiteToWork(await webpackSite('--mode', 'production'), STRICT);
    });

    test('may require Trusted Types of a Vite build with a default policy', async () => {
      const site = await viteSite();
      addTrustedTypesPolicy(site);
      await expectSiteToWork(site, TRUSTED_TYPES);
    });

    test('may require Trusted Types of a webpack build with output.trustedTypes', async () => {
      const site = await webpackSite('--mode', 'production', '--output-trusted-types');
      await expectSiteToWork(site, TRUSTED_TYPES);
    });

    test.each([
      ["worker-src 'self'", STRICT.replace("worker-src 'self'", "worker-src 'none'")],
      ["'wasm-unsafe-eval'", STRICT.replace(" 'wasm-unsafe-eval'", '')],
      ["connect-src 'self'", STRICT.replace("connect-src 'self'; ", '')],
      ['a default Trusted Types policy', TRUSTED_TYPES],
    ])('that lacks %s gives an error that names it', async (fix, policy) => {
      const { url } = await serveFolder(await viteSite('opening'), policy);
      const page = await openChromiumPage();
      await page.goto(url);
      const outcome = await outcomeOf(page);
      expect(outcome).toMatch(/^WORKER_FAILED: /);
      expect(outcome).toContain(fix);
    });
  });

  describe('offline, behind a service worker', () => {
    async function goOffline(page: Page, server: Server) {
      await server.stop();
      await page.context().setOffline(true);
      await page.reload();
    }

    test('the example reads and writes', async () => {
      const site = await viteSite();
      const server = await serveFolder(site);
      const page = await openChromiumPage();
      const { add, expectTodos } = visitor(page);
      await page.goto(server.url);
      await add();
      await expectTodos(1);
      await precache(page, site, /\.(js|wasm)$/);

      await goOffline(page, server);
      await expectTodos(1);
      await add();
      await expectTodos(2);
      await page.reload();
      await expectTodos(2);
    });

    test('a cache without the .wasm file gives an error that names it', async () => {
      const site = await viteSite('opening');
      const server = await serveFolder(site);
      const page = await openChromiumPage();
      await page.goto(server.url);
      expect(await outcomeOf(page)).toBe('ready');
      await precache(page, site, /\.js$/);

      await goOffline(page, server);
      expect(await outcomeOf(page)).toMatch(/^WORKER_FAILED: .*sqlite3\.wasm/);
    });
  });
});
