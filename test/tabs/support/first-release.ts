import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { extname, join } from 'node:path';
import { build } from 'vite';
import { onTestFinished } from 'vitest';
import { createTempFolder } from '../../package/support/temp-folder.js';
import type { serveSite } from './site.js';

const COMMIT = 'a5217601960dd5ceaf45dca157459fa5c3692afc';
const BASE = '/first-release/';
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
};

/** Builds the first release's test page from git's history, serves it too, and gives its path. */
export async function withFirstRelease(site: ReturnType<typeof serveSite>) {
  const checkout = join(import.meta.dirname, '../../..');
  const { path, remove } = createTempFolder();
  onTestFinished(remove);
  const archive = join(path, 'release.tar');
  execFileSync('git', ['archive', '-o', archive, COMMIT], { cwd: checkout });
  execFileSync('tar', ['-xf', archive], { cwd: path });
  symlinkSync(join(checkout, 'node_modules'), join(path, 'node_modules'));
  const outDir = join(path, 'built');
  await build({
    configFile: false,
    root: join(path, 'test/tabs/page'),
    base: BASE,
    logLevel: 'error',
    resolve: { alias: { 'react-live-sqlite/core': join(path, 'src/index.ts') } },
    build: { outDir },
  });
  const { intercept } = site;
  site.intercept = (request, response, next) => {
    if (!request.url!.startsWith(BASE))
      return intercept ? intercept(request, response, next) : next();
    const file = join(outDir, request.url!.slice(BASE.length));
    response.writeHead(200, { 'content-type': TYPES[extname(file)] }).end(readFileSync(file));
  };
  return `${BASE}index.html`;
}
