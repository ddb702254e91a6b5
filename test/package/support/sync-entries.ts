// What the installed package must do for an application that syncs.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { expect, onTestFinished } from 'vitest';
import { PATIENCE_MS } from '../../support/patience.js';
import { run } from './command.js';
import { expectTypesToCheck } from './types.js';

const EXPORTS = {
  sync: ['startSync'],
  server: ['createSyncHandler', 'postgresStore'],
  cloudflare: ['SyncSpace', 'durableObjectStore', 'openDurableDatabase'],
};

// Only the client's own sockets and timers could keep it alive.
const ENDING_PROGRAM = `
  import { once } from 'node:events';
  import { createServer } from 'node:http';
  import { openDatabase } from 'react-live-sqlite/core';
  import { startSync } from 'react-live-sqlite/sync';
  const server = createServer().on('connection', (socket) => socket.unref());
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const url = 'http://127.0.0.1:' + server.address().port;
  const options = { storage: 'memory', migrations: ['CREATE TABLE t (id TEXT PRIMARY KEY)'], history: ['t'] };

  const unanswered = startSync(openDatabase(options), { url });
  await once(server, 'request');
  await unanswered.stop();

  server.on('request', (_, response) => response.writeHead(429, { 'retry-after': '3600' }).end());
  const db = openDatabase(options);
  await startSync(db, { url }).now().catch(({ code }) => console.log(code));
  await db.close();
  console.log(process.getActiveResourcesInfo().includes('Timeout'));
`;

const evaluate = (app: string, type: 'module' | 'commonjs', program: string) =>
  run(app, [process.execPath, `--input-type=${type}`, '--eval', program], PATIENCE_MS);

export async function expectSyncEntriesToLoad(app: string) {
  const program = (load: string) =>
    `Promise.all(${JSON.stringify(Object.keys(EXPORTS))}.map((entry) => ${load}('react-live-sqlite/' + entry)))
       .then((entries) => console.log(JSON.stringify(entries.map(Object.keys))))`;
  const expected = Object.values(EXPORTS).map((names) => expect.arrayContaining(names));
  expect(JSON.parse(await evaluate(app, 'module', program('import')))).toEqual(expected);
  expect(JSON.parse(await evaluate(app, 'commonjs', program('require')))).toEqual(expected);
}

/** The application has the types of neither `pg` nor Cloudflare. */
export function expectTypesToCheckWithSync(app: string) {
  const file = join(app, 'sync-entries.tsx');
  const lines = Object.entries(EXPORTS).map(
    ([entry, names]) => `export { ${names.join()} } from 'react-live-sqlite/${entry}';`,
  );
  writeFileSync(file, lines.join('\n'));
  onTestFinished(() => rmSync(file));
  return expectTypesToCheck(app);
}

export async function expectSyncToLetNodeExit(app: string) {
  expect(await evaluate(app, 'module', ENDING_PROGRAM)).toBe('SYNC_UNREACHABLE\nfalse\n');
}

/** All that a module of the package imports, at any depth, lazily too. A library goes by its name. */
export function importsOf(app: string, module: string) {
  const dist = join(app, 'node_modules/react-live-sqlite/dist');
  const [files, libraries] = [new Set([join(dist, module)]), new Set<string>()];
  for (const file of files) {
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      if (fileName.startsWith('.')) files.add(join(dirname(file), fileName));
      else libraries.add(fileName);
    }
  }
  return { files: [...files].map((file) => relative(dist, file)), libraries: [...libraries] };
}
