import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openChromiumPage } from './support/browser-profile.js';
import { projectRoot, run } from './support/command.js';
import { expectExampleToWork } from './support/drive-example.js';
import { createExampleApp, lockedVersions, react18, react19 } from './support/example-app.js';
import { gitUrl, tarball } from './support/package-sources.js';
import { createTempFolder } from './support/temp-folder.js';
import { viteBuild, viteDev } from './support/vite.js';

// It never calls `close`: an open database must not keep the process alive.
const NODE_PROGRAM = `
  import { openDatabase, sql } from 'react-live-sqlite/core';
  const db = openDatabase({ storage: 'memory', migrations: ['CREATE TABLE todos (title TEXT)'] });
  let watched;
  db.watch('SELECT title FROM todos', (rows) => (watched = rows));
  await db.transaction((tx) => tx.execute(sql\`INSERT INTO todos VALUES (\${'Buy milk'})\`));
  console.log(JSON.stringify({ read: await db.query('SELECT title FROM todos'), watched }));
`;

describe.each([
  { title: 'the tarball, with React 19', source: tarball, react: react19 },
  { title: 'a git URL, with React 18', source: gitUrl, react: react18 },
])('a new Vite app that installs $title', ({ source, react }) => {
  let app: string;

  beforeAll(async () => {
    const folder = createTempFolder();
    app = join(folder.path, 'app');
    await createExampleApp(app, {
      'react-live-sqlite': await source(folder.path),
      ...lockedVersions('vite'),
      ...react,
    });
    return folder.remove;
  });

  test.each([
    { command: 'vite dev', serve: viteDev },
    { command: 'vite build', serve: viteBuild },
  ])('keeps a todo across a reload, silently, under $command', async ({ serve }) => {
    const server = await serve(app);
    onTestFinished(server.stop);
    await expectExampleToWork(await openChromiumPage(), server.url);
  });

  test('type-checks the example, and the declarations with it', async () => {
    const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
    const files = await run(app, [process.execPath, tsc, '--listFiles']);
    expect(files).toContain('react-live-sqlite/dist/hooks/index.d.ts');
  });

  test('gets types, and a source map that holds the source, for every module', () => {
    const dist = join(app, 'node_modules/react-live-sqlite/dist');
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

  test('runs /core in memory in plain Node, which then exits by itself', async () => {
    writeFileSync(join(app, 'program.js'), NODE_PROGRAM);
    // Less than a transaction's idle limit, so that a timer left running fails the test.
    const output = await run(app, [process.execPath, 'program.js'], 9_000);
    const rows = [{ title: 'Buy milk' }];
    expect(JSON.parse(output)).toEqual({ read: rows, watched: rows });
  });
});
