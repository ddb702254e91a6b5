import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { vi } from 'vitest';

/** Starts a WebDriver server on the loopback address, and waits until it answers. */
export async function startWebDriver(program: string, env: NodeJS.ProcessEnv) {
  const port = await freePort();
  // A process group of its own, so that a browser that hangs is ended with it.
  const server = spawn(program, ['--host=127.0.0.1', `--port=${port}`], {
    env,
    stdio: 'ignore',
    detached: true,
  });
  const exited = once(server, 'exit');

  async function send<T>(method: 'GET' | 'POST' | 'DELETE', path: string, body = {}): Promise<T> {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: method === 'POST' ? JSON.stringify(body) : undefined,
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${method} ${path}: ${value.error}. ${value.message}`);
    return value;
  }

  async function stop() {
    if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid!);
    await exited;
  }

  await vi
    .waitFor(() => send('GET', '/status'), 15_000)
    .catch(async (error: unknown) => {
      await stop();
      throw error;
    });
  return { send, stop };
}

/** The server does not say which port it took, so it cannot be left to choose. */
async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
