import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts an X server with no screen, on a free display. */
export async function startVirtualDisplay(xvfb: string) {
  const server = spawn(xvfb, ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(server, 'exit');
  const [number] = await Promise.race([
    once(server.stdout, 'data'),
    exited.then(([code]) => Promise.reject(new Error(`Xvfb ended at once, with code ${code}.`))),
  ]);
  return {
    name: `:${String(number).trim()}`,
    async stop() {
      server.kill();
      await exited;
    },
  };
}
