import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openChromiumPage } from '../package/support/browser-profile.js';
import { run, runWithoutWarnings } from '../package/support/command.js';
import { expectExampleToWork } from '../package/support/drive-example.js';
import {
  createExampleApp,
  lockedVersions,
  react19,
  vite7,
} from '../package/support/example-app.js';
import { tarball } from '../package/support/package-sources.js';
import { startServer } from '../package/support/server.js';
import { serveFolder } from '../package/support/static-server.js';
import { createTempFolder } from '../package/support/temp-folder.js';
import { PATIENCE_MS } from '../support/patience.js';
import { addFiles, addFixtures, addRecipe } from './support/files.js';
import { expectBothWorkersToWork, outcomeAt } from './support/pages.js';

const folder = createTempFolder();
let packed: string;

beforeAll(async () => void (packed = await tarball(folder.path)));
afterAll(folder.remove);

/** An application with the example and the fixtures, installed for the current group of tests. */
function appWith(name: string, dependencies: Record<string, string>) {
  const app = join(folder.path, name);
  beforeAll(async () => {
    await createExampleApp(app, {
      'react-live-sqlite': packed,
      // Unused, but its React plugin comes with the example, and that of Vite 8 is at odds with Babel 7.
      ...vite7,
      ...react19,
      ...dependencies,
    });
    addFixtures(app);
  });
  return app;
}

const pageWith = (scripts = '') =>
  `<!doctype html><link rel="icon" href="data:,"><div id="root"></div><output></output>${scripts}`;

describe('Rsbuild', () => {
  const app = appWith('rsbuild', { '@rsbuild/core': '2.3.10', '@rsbuild/plugin-react': '2.1.1' });
  const cli = 'node_modules/@rsbuild/core/bin/rsbuild.js';

  beforeAll(() =>
    addFiles(app, {
      'template.html': pageWith(),
      'rsbuild.config.js': `
        import { pluginReact } from '@rsbuild/plugin-react';
        export default {
          plugins: [pluginReact()],
          html: { template: './template.html' },
          source: { entry: { index: './main.tsx', own: './own-worker/main.ts' } },
        };`,
    }),
  );

  test('dev', async () => {
    const server = await startServer(app, [cli, 'dev', '--host', '127.0.0.1']);
    onTestFinished(server.stop);
    await expectBothWorkersToWork(server.url, `${server.url}/own.html`);
    expect(server.warnings()).toBe('');
  });

  test('build', async () => {
    await runWithoutWarnings(app, [cli, 'build']);
    const { url } = await serveFolder(join(app, 'dist'));
    await expectBothWorkersToWork(url, `${url}/own.html`);
  });
});

describe('Parcel', () => {
  // With @lezer/lr 1.4.14, Parcel cannot read any package.json.
  const app = appWith('parcel', { parcel: '2.16.4', '@lezer/lr': '1.4.13' });
  const cli = 'node_modules/parcel/lib/bin.js';
  const pages = ['index.html', 'own-worker/index.html'];

  async function expectOutputToWork(output: string) {
    const { url } = await serveFolder(join(app, output));
    await expectBothWorkersToWork(url, `${url}/own-worker/`);
  }

  test('development', async () => {
    const args = [cli, 'build', ...pages, '--no-optimize', '--no-scope-hoist', '--dist-dir', 'dev'];
    await run(app, ['env', 'NODE_ENV=development', process.execPath, ...args]);
    await expectOutputToWork('dev');
  });

  test('production, with no recipe, gives an error that names it', async () => {
    await runWithoutWarnings(app, [cli, 'build', 'opening/index.html', '--dist-dir', 'plain']);
    const outcome = await outcomeAt((await serveFolder(join(app, 'plain'))).url);
    expect(outcome).toMatch(/^WORKER_FAILED: .*"Parcel" in .*docs\/frameworks\.md/);
    expect(outcome).not.toContain('deploy');
  });

  test('production works by the recipe', async () => {
    const manifest = readFileSync(join(app, 'package.json'), 'utf8');
    onTestFinished(() => addFiles(app, { 'package.json': manifest }));
    const recipe = { '@parcel/bundler-default': { disableSharedBundles: true } };
    addFiles(app, { 'package.json': JSON.stringify({ ...JSON.parse(manifest), ...recipe }) });
    await runWithoutWarnings(app, [cli, 'build', ...pages]);
    await expectOutputToWork('dist');
  });
});

describe('esbuild', () => {
  const app = appWith('esbuild', { esbuild: '0.28.2' });
  const page = pageWith('<script type="module" src="/main.js"></script>');
  const recipe = /^WORKER_FAILED: .*"esbuild and other bundlers" in .*docs\/frameworks\.md/;

  /** Builds by the recipe, after an edit that makes `main.tsx` pass its `worker`. */
  async function buildWithWorker(main: string, [from, to]: [string, string]) {
    const root = join(app, `with-${main.replace(/\W/g, '-')}`);
    const source = readFileSync(join(app, main), 'utf8').replace(from, to);
    const edited = `import { worker } from './worker.js';\n${source}`;
    addRecipe(root, 'frameworks.md', 'database.worker.js', 'build.js', 'worker.js');
    cpSync(join(app, 'main.tsx'), join(root, 'main.tsx'));
    cpSync(join(app, 'tsconfig.json'), join(root, 'tsconfig.json'));
    addFiles(root, { [main === 'app.tsx' ? main : 'main.tsx']: edited, 'dist/index.html': page });
    await runWithoutWarnings(root, ['build.js']);
    return join(root, 'dist');
  }

  test.each(['esm', 'iife'])(
    'as %s, with no recipe, gives an error that names it',
    async (format) => {
      const options = ['--bundle', `--format=${format}`, `--outdir=${format}`];
      await run(app, ['npx', 'esbuild', 'opening/main.ts', ...options]);
      addFiles(app, { [`${format}/index.html`]: page });
      const outcome = await outcomeAt((await serveFolder(join(app, format))).url);
      expect(outcome).toMatch(recipe);
      expect(outcome).not.toContain('deploy');
    },
  );

  test('works by the recipe', async () => {
    const site = await buildWithWorker('app.tsx', ['name=', 'worker={worker} name=']);
    await expectExampleToWork(await openChromiumPage(), (await serveFolder(site)).url);
  });

  test('without the .wasm file, gives an error that names the recipe', async () => {
    const site = await buildWithWorker('opening/main.ts', ['name:', 'worker, name:']);
    rmSync(join(site, 'sqlite3.wasm'));
    expect(await outcomeAt((await serveFolder(site)).url)).toMatch(recipe);
  });
});

describe('Jest', () => {
  const app = appWith('jest', {
    jest: '30.5.2',
    'jest-environment-jsdom': '^30.0.0',
    '@babel/preset-react': '^7.27.0',
    ...lockedVersions('@testing-library/react', '@testing-library/dom'),
  });
  const root = join(app, 'jest');
  const recipe = /"Jest" in .*docs\/testing\.md/;

  beforeAll(() => {
    addRecipe(root, 'testing.md', 'jest.environment.js', 'jest.config.js');
    const babel = { presets: [['@babel/preset-react', { runtime: 'automatic' }]] };
    addFiles(root, { 'package.json': JSON.stringify({ type: 'module', babel }) });
  });

  async function jest(...args: string[]) {
    const node = [process.execPath, '--experimental-vm-modules'] as const;
    const cli = ['../node_modules/jest/bin/jest.js', '--json', '--runInBand', ...args];
    // It must also exit by itself.
    const report = await run(root, [...node, ...cli], 2 * PATIENCE_MS);
    return JSON.parse(report).numPassedTests;
  }

  test('passes component tests by the recipe', async () => {
    expect(await jest('components', 'core')).toBe(4);
  });

  test('needs no environment for tests that render nothing', async () => {
    expect(await jest('core', '--env=node')).toBe(2);
  });

  test('in its CommonJS mode, gives an error that names the recipe', async () => {
    addFiles(root, { 'required.test.cjs': "require('react-live-sqlite');" });
    const command = ['../node_modules/jest/bin/jest.js', 'required', '--env=node'];
    await expect(run(root, [process.execPath, ...command])).rejects.toThrow(recipe);
  });

  test('in its own jsdom, gives an error that names the recipe', async () => {
    await expect(jest('core', '--env=jsdom')).rejects.toThrow(recipe);
  });

  test.each([
    ['MessageChannel', 'MessageChannel, '],
    ["the 'node' condition", "'node'"],
  ])('in an environment without %s, gives an error that names the recipe', async (_, part) => {
    const environment = readFileSync(join(root, 'jest.environment.js'), 'utf8');
    addFiles(root, { 'lacking.js': environment.replace(part, '') });
    await expect(jest('core', '--env=./lacking.js')).rejects.toThrow(recipe);
  });
});
