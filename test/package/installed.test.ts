import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { isThorough } from '../support/effort.js';
import { PATIENCE_MS } from '../support/patience.js';
import { shell } from '../support/sqlite-shell.js';
import { projectRoot, run, runWithoutWarnings } from './support/command.js';
import { expectServerToWork } from './support/drive-example.js';
import { createExampleApp, lockedVersions, next, react19, vite7 } from './support/example-app.js';
import { expectKyselyTestsToPass, expectKyselyTypesToCheck } from './support/kysely.js';
import { expectNextAppToWork, nextBuild } from './support/next.js';
import { tarball } from './support/package-sources.js';
import {
  expectSyncEntriesToLoad,
  expectSyncToLetNodeExit,
  expectTypesToCheckWithSync,
  importsOf,
} from './support/sync-entries.js';
import { createTempFolder } from './support/temp-folder.js';
import { ORM } from './support/types.js';
import { buildWithVite, viteBuild, viteDev } from './support/vite.js';

// It never calls `close`: an open database must not keep the process alive.
const NODE_PROGRAM = `
  import { openDatabase, sql } from 'react-live-sqlite/core';
  const db = openDatabase({ storage: 'memory', migrations: ['CREATE TABLE todos (title TEXT)'] });
  let watched;
  db.watch('SELECT title FROM todos', (rows) => (watched = rows));
  await db.transaction((tx) => tx.execute(sql\`INSERT INTO todos VALUES (\${'Buy milk'})\`));
  const read = await db.query('SELECT title FROM todos');
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout');
  console.log(JSON.stringify({ read, watched, timers }));
`;

const FILE_PROGRAM = `
  import { openDatabaseFile } from 'react-live-sqlite/node';
  const db = openDatabaseFile('todos.db', { migrations: ['CREATE TABLE todos (title TEXT)'] });
  await db.execute("INSERT INTO todos VALUES ('Buy milk')").catch(({ code, message }) => console.log(code, message));
`;
const runFileProgram = (app: string) =>
  run(app, [process.execPath, '--input-type=module', '--eval', FILE_PROGRAM], PATIENCE_MS);

const EXPORTS_PROGRAM = `
  const names = async (entry) => Object.keys(await import(entry));
  const [main, core] = await Promise.all(['react-live-sqlite', 'react-live-sqlite/core'].map(names));
  console.log(JSON.stringify({ main, core }));
`;

const folder = createTempFolder();
let specifier: string;

beforeAll(async () => void (specifier = await tarball(folder.path)));
afterAll(folder.remove);

describe('a new app with Vite 7 and Kysely 0.29', () => {
  const app = join(folder.path, 'other-versions');

  beforeAll(() =>
    createExampleApp(app, {
      'react-live-sqlite': specifier,
      kysely: '0.29.10',
      ...react19,
      ...vite7,
      ...lockedVersions('fs-native-extensions'),
    }),
  );

  test('keeps a todo across a reload, silently, under vite dev', async () => {
    await expectServerToWork(await viteDev(app));
  });

  test('writes a file through /node, and then exits by itself', async () => {
    expect(await runFileProgram(app)).toBe('');
    expect(shell(join(app, 'todos.db'), 'SELECT title FROM todos')).toBe('Buy milk');
  });

  test('has a Kysely with which the dialect passes its tests', () => expectKyselyTestsToPass(app));

  test.runIf(isThorough)('has a Kysely with which the dialect type-checks', () =>
    expectKyselyTypesToCheck(app),
  );
});

describe('a new app that installs the tarball, with React 19', () => {
  const app = { path: '', tarball: '' };

  // One install for all these tests. `npm run test:frameworks` has the other pairings.
  beforeAll(async () => {
    app.path = join(folder.path, 'app');
    app.tarball = specifier.replace(/^file:/, '');
    await createExampleApp(app.path, {
      'react-live-sqlite': specifier,
      ...react19,
      ...next,
      ...lockedVersions('vite', 'vitest', 'jsdom'),
      ...lockedVersions('@testing-library/react', '@testing-library/dom'),
    });
  });

  test('gets a package that publint and Are the Types Wrong accept', async () => {
    expect(await run(projectRoot, ['npx', 'publint', '--strict', app.tarball])).toContain(
      'All good',
    );
    await run(projectRoot, ['npx', 'attw', '--profile', 'esm-only', app.tarball]);
  });

  test('gets the public API that is on record', async () => {
    // Packing has just built what the script reads.
    await expect(run(projectRoot, [process.execPath, 'scripts/api-report.js'])).resolves.toBe('');
  });

  test.each([
    { command: 'vite dev', serve: viteDev },
    { command: 'vite build', serve: viteBuild },
  ])('keeps a todo across a reload, silently, under $command', async ({ serve }) => {
    await expectServerToWork(await serve(app.path));
  });

  test('prerenders, hydrates and keeps its todos, silently, under next build', async () => {
    await expectNextAppToWork(await nextBuild(app.path, 'turbopack'));
  });

  test('passes its own component tests under Vitest and jsdom, silently', async () => {
    const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=default'];
    expect(await runWithoutWarnings(app.path, vitest)).toMatch(/Tests +6 passed \(6\)/);
  });

  test('gets no ORM or driver, and type-checks without one', async () => {
    const installed = readdirSync(join(app.path, 'node_modules'));
    expect(installed.filter((name) => /drizzle|kysely|^pg$/.test(name))).toEqual([]);
    await expectTypesToCheckWithSync(app.path);
  });

  test('bundles no ORM or adapter, even with all of the main entry', async () => {
    const root = join(app.path, 'whole-entry');
    mkdirSync(root);
    writeFileSync(
      join(root, 'index.html'),
      '<script type="module">import * as all from "react-live-sqlite"; window.all = all</script>',
    );
    await buildWithVite(app.path, root, '--sourcemap');
    const assets = join(root, 'dist/assets');
    const sources = readdirSync(assets)
      .filter((file) => file.endsWith('.map'))
      .flatMap((file): string[] => JSON.parse(readFileSync(join(assets, file), 'utf8')).sources);
    expect(sources).toContainEqual(expect.stringContaining('/src/client/client.'));
    expect(sources.filter((source) => ORM.test(source))).toEqual([]);
  });

  test('finds all of /core in the main entry', async () => {
    const program = ['--input-type=module', '--eval', EXPORTS_PROGRAM];
    const { main, core } = JSON.parse(await runWithoutWarnings(app.path, program));
    expect(core).toContain('openDatabase');
    expect(main).toEqual(expect.arrayContaining(core));
  });

  test('loads /sync, /server and /cloudflare by import and by require', () =>
    expectSyncEntriesToLoad(app.path));

  test.each(['server/index.js', 'server/cloudflare/index.js'])(
    'gets neither React nor SQLite, nor any library, with %s',
    (entry) => {
      const { files, libraries } = importsOf(app.path, entry);
      expect(files).toContain('server/exchange.js');
      expect(files.filter((file) => /^(hooks|src\/transport|worker\/sqlite)\//.test(file))).toEqual(
        [],
      );
      expect(libraries).toEqual([]);
    },
  );

  test('exits by itself under Node once sync is stopped, or its database closed', () =>
    expectSyncToLetNodeExit(app.path));

  test('gets types, and a source map that holds the source, for every module', () => {
    const dist = join(app.path, 'node_modules/react-live-sqlite/dist');
    const modules = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((file) =>
      file.endsWith('.js'),
    );
    expect(modules).toContain(join('worker', 'main.js'));
    for (const module of modules) {
      const path = join(dist, module);
      expect(existsSync(path.replace(/\.js$/, '.d.ts')), module).toBe(true);
      expect(readFileSync(path, 'utf8'), module).toContain('//# sourceMappingURL=');
      expect(JSON.parse(readFileSync(`${path}.map`, 'utf8')).sourcesContent, module).toHaveLength(
        1,
      );
    }
  });

  test('is told by /node what to install for the lock, and gets no file', async () => {
    expect(await runFileProgram(app.path)).toMatch(/^STORAGE_UNAVAILABLE .*npm install fs-native/);
    expect(existsSync(join(app.path, 'todos.db'))).toBe(false);
  });

  test('runs /core in memory in plain Node, which then exits by itself', async () => {
    writeFileSync(join(app.path, 'program.js'), NODE_PROGRAM);
    const output = await run(app.path, [process.execPath, 'program.js'], PATIENCE_MS);
    const rows = [{ title: 'Buy milk' }];
    expect(JSON.parse(output)).toEqual({ read: rows, watched: rows, timers: [] });
  });
});
