import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect } from 'vitest';
import { projectRoot } from '../package/support/command.js';
import { createTempFolder } from '../package/support/temp-folder.js';
import { PATIENCE_MS } from './patience.js';

/** `watch(name, listener)` hears of each call of a function of `fs`, before it is made. */
const PRELUDE = `
  import fs from 'node:fs';
  import { syncBuiltinESMExports } from 'node:module';
  import { openDatabaseFile } from './built/node.mjs';
  const path = process.argv[1];
  const say = (text) => fs.writeFileSync(1, text + '\\n');
  const sayCode = (promise) => promise.then(() => say('done'), (error) => say(error.code));
  const die = () => process.kill(process.pid, 'SIGKILL');
  const watch = (name, listener) => {
    const call = fs[name];
    fs[name] = (...args) => (args[0] === 1 || listener(...args), call(...args));
    syncBuiltinESMExports();
  };
`;

/** Builds `/node` for the current file's tests, which run programs in processes of their own. */
export function buildForPrograms() {
  const folder = createTempFolder();
  afterAll(folder.remove);
  beforeAll(async () => {
    symlinkSync(join(projectRoot, 'node_modules'), join(folder.path, 'node_modules'));
    await build({
      configFile: false,
      logLevel: 'error',
      build: {
        ssr: join(projectRoot, 'src/addons/node/index.ts'),
        outDir: join(folder.path, 'built'),
        rolldownOptions: { output: { entryFileNames: 'node.mjs' } },
      },
    });
  });

  function runProgram(path: string, program: string, limits = '') {
    const node = [process.execPath, '--input-type=module', '--eval', PRELUDE + program, path];
    const { stdout, stderr, status, signal } = spawnSync(
      'sh',
      ['-c', `${limits}\nexec "$@"`, 'sh', ...node],
      {
        cwd: folder.path,
        encoding: 'utf8',
        timeout: PATIENCE_MS,
      },
    );
    expect(stderr).toBe('');
    expect(signal ?? status).toBeOneOf([0, 'SIGKILL']);
    return { lines: stdout.split('\n').slice(0, -1), wasKilled: signal !== null };
  }

  return { folder, runProgram };
}
