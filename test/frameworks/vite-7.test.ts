import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openChromiumPage } from '../package/support/browser-profile.js';
import { run } from '../package/support/command.js';
import { expectServerToWork } from '../package/support/drive-example.js';
import {
  createExampleApp,
  lockedVersions,
  react19,
  vite7,
} from '../package/support/example-app.js';
import { tarball } from '../package/support/package-sources.js';
import { startServer, type ServerProcess } from '../package/support/server.js';
import { createTempFolder } from '../package/support/temp-folder.js';
import { viteBuild, viteDev } from '../package/support/vite.js';
import { addFiles, addFixtures } from './support/files.js';
import { expectBothWorkersToWork } from './support/pages.js';

const ROUTER = '7.18.7';

const folder = createTempFolder();
const app = join(folder.path, 'app');
let packed: string;

beforeAll(async () => {
  packed = await tarball(folder.path);
  await createExampleApp(app, {
    'react-live-sqlite': packed,
    ...react19,
    ...vite7,
    pnpm: '^10.0.0',
  });
  addFixtures(app);
});
afterAll(folder.remove);

async function expectDevServerToWork(server: ServerProcess, base = '/') {
  onTestFinished(server.stop);
  await expectBothWorkersToWork(server.url + base, `${server.url}${base}own-worker/`);
  expect(server.warnings()).toBe('');
}

describe('Vite 7', () => {
  test('dev', async () => expectDevServerToWork(await viteDev(app)));

  test('dev under a base path', async () => {
    await expectDevServerToWork(await viteDev(app, '--base', '/my/app/'), '/my/app/');
  });

  test('dev in a pnpm workspace, where only another package depends on the library', async () => {
    const root = join(folder.path, 'workspace');
    const [web, data] = [join(root, 'apps/web'), join(root, 'packages/data')];
    const manifest = (name: string, dependencies: object) =>
      JSON.stringify({ name, type: 'module', dependencies });
    const peers = lockedVersions('react', 'react-dom', '@tanstack/react-query');
    const read = (name: string) => readFileSync(join(app, name), 'utf8');
    addFiles(root, {
      'package.json': '{}',
      'pnpm-workspace.yaml': 'packages: [apps/*, packages/*]',
    });
    addFiles(data, {
      'package.json': manifest('data', { 'react-live-sqlite': packed, ...peers }),
      'app.tsx': read('app.tsx'),
    });
    cpSync(join(app, 'own-worker'), join(data, 'own-worker'), { recursive: true });
    addFiles(web, {
      'package.json': manifest('web', { data: 'workspace:*', ...peers, ...vite7 }),
      'vite.config.js': read('vite.config.js'),
      'index.html': read('index.html'),
      'main.tsx': read('main.tsx').replace('./app', 'data/app.tsx'),
      'own-worker/index.html': read('own-worker/index.html'),
      'own-worker/main.ts': "import 'data/own-worker/main.ts';",
    });
    const pnpm = join(app, 'node_modules/pnpm/bin/pnpm.cjs');
    await run(root, [process.execPath, pnpm, 'install', '--store-dir', join(folder.path, 'store')]);
    await expectDevServerToWork(await viteDev(web));
  });

  test('build, with SQLite in it once', async () => {
    await expectServerToWork(await viteBuild(app));
    const assets = join(app, 'dist/assets');
    const files = readdirSync(assets).map((file) => join(assets, file));
    const isSqlite = (file: string) => readFileSync(file, 'utf8').includes('sqlite3ApiBootstrap');
    expect(files.filter((file) => file.endsWith('.wasm'))).toHaveLength(1);
    // The other is SQLite's own, deprecated worker, which its script names and nothing loads.
    expect(files.filter((file) => isSqlite(file) && !file.includes('worker1'))).toHaveLength(1);
  });
});

describe('React Router 7', () => {
  const root = join(folder.path, 'router');
  const cli = 'node_modules/@react-router/dev/bin.js';

  beforeAll(async () => {
    await createExampleApp(root, {
      'react-live-sqlite': packed,
      ...react19,
      ...vite7,
      'react-router': ROUTER,
      '@react-router/dev': ROUTER,
      '@react-router/node': ROUTER,
      '@react-router/serve': ROUTER,
      isbot: '^5.1.0',
    });
    addFiles(root, {
      'vite.config.js': `
        import { reactRouter } from '@react-router/dev/vite';
        export default { plugins: [reactRouter()] };`,
      'app/routes.ts': "export default [{ index: true, file: 'home.tsx' }];",
      'app/home.tsx': "export { App as default } from '../app.tsx';",
      'app/root.tsx': `
        import { Outlet, Scripts } from 'react-router';
        export default function Root() {
          return (
            <html lang="en">
              <head><link rel="icon" href="data:," /></head>
              <body><Outlet /><Scripts /></body>
            </html>
          );
        }`,
    });
  });

  async function expectToRenderAndWork(server: ServerProcess) {
    onTestFinished(server.stop);
    expect(await (await fetch(server.url)).text()).toContain('<button>Add</button>');
    await expectServerToWork(server);
  }

  test('dev', async () => {
    const args = [cli, 'dev', '--host', '127.0.0.1', '--port', '0'];
    const server = await startServer(root, args);
    onTestFinished(server.stop);
    // React Router finds a route's dependencies, whichever they are, only on a first visit, which
    // Vite then interrupts to bundle them.
    await (await openChromiumPage()).goto(server.url);
    const bundled = join(root, 'node_modules/.vite/deps/react-live-sqlite.js');
    await expect.poll(() => existsSync(bundled)).toBe(true);
    await expectToRenderAndWork(server);
  });

  test('build', async () => {
    await run(root, [process.execPath, cli, 'build']);
    const args = ['node_modules/@react-router/serve/bin.js', 'build/server/index.js'];
    await expectToRenderAndWork(await startServer(root, args, { HOST: '127.0.0.1' }));
  });
});
