import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { onTestFinished } from 'vitest';
import { projectRoot } from '../../package/support/command.js';
import { createTempFolder } from '../../package/support/temp-folder.js';

/** Builds `handler-program.ts`, and gives a function that runs it until it is killed or the test ends. */
export async function buildHandlerProgram() {
  const folder = createTempFolder();
  onTestFinished(folder.remove);
  symlinkSync(join(projectRoot, 'node_modules'), join(folder.path, 'node_modules'));
  await build({
    configFile: false,
    logLevel: 'error',
    build: {
      ssr: fileURLToPath(new URL('./handler-program.ts', import.meta.url)),
      outDir: join(folder.path, 'built'),
      rolldownOptions: { output: { entryFileNames: 'handler.mjs' } },
    },
  });

  return async (connectionString: string) => {
    const program = join(folder.path, 'built/handler.mjs');
    const child = spawn(process.execPath, [program, connectionString], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    const ended = once(child, 'exit');
    const kill = async () => void (child.kill('SIGKILL'), await ended);
    onTestFinished(kill);
    const [url] = await Promise.race([
      once(child.stdout, 'data'),
      ended.then(() => Promise.reject(new Error('The handler did not start.'))),
    ]);
    return { url: String(url), kill, isAlive: () => (child.exitCode ?? child.signalCode) === null };
  };
}
