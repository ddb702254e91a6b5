import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { openChromiumPage } from './browser-profile.js';
import { runWithoutWarnings } from './command.js';
import { expectExampleToWork } from './drive-example.js';
import { startServer, type ServerProcess } from './server.js';
import { serveFolder } from './static-server.js';

type Bundler = 'turbopack' | 'webpack';

const NEXT = '../node_modules/next/dist/bin/next';
const ANY_PORT = ['--hostname', '127.0.0.1', '--port', '0'];

/** Each route of `example/next`, with what its HTML must hold before any script has run. */
const ROUTES = {
  '/': '<button>Add</button>',
  '/layout-provider': 'data-statement="SELECT * FROM todos WHERE id = ?"',
  '/module-level': '<output>opening pending</output>',
  '/own-worker': '<output>opening pending</output>',
  '/suspense': '<output>Loading</output>',
};

export async function nextDev(app: string, bundler: Bundler) {
  const root = join(app, 'next');
  // The dev server asks the registry for Next's newest version. This one has no answer.
  const registry = await serveFolder(root);
  return startServer(root, [NEXT, 'dev', `--${bundler}`, ...ANY_PORT], {
    npm_config_registry: registry.url,
  });
}

export async function nextBuild(app: string, bundler: Bundler) {
  const root = join(app, 'next');
  await runWithoutWarnings(root, [NEXT, 'build', `--${bundler}`]);
  return startServer(root, [NEXT, 'start', ...ANY_PORT]);
}

/** Every route renders on the server without a word, hydrates, and keeps its todos. */
export async function expectNextAppToWork(server: ServerProcess) {
  onTestFinished(server.stop);
  const context = (await openChromiumPage()).context();
  for (const [route, html] of Object.entries(ROUTES)) {
    const response = await fetch(server.url + route);
    expect(await response.text(), route).toContain(html);
    const page = await context.newPage();
    await expectExampleToWork(page, server.url + route);
    await page.close();
  }
  const mistake = await fetch(`${server.url}/on-the-server`);
  expect(await mistake.text()).toMatch(/<output>WORKER_FAILED: [^<]*not from a bundle/);
  expect(server.warnings()).toBe('');
}
