import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Server } from './server.js';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
};

/** Serves a folder for the current test. Nothing is cached, so a stopped server is missed at once. */
export async function serveFolder(folder: string, policy?: string): Promise<Server> {
  const server = createServer(async (request, response) => {
    const file = new URL(request.url!, 'http://host').pathname.replace(/\/$/, '/index.html');
    const body = await readFile(join(folder, file)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, {
      'Content-Type': TYPES[extname(file)] ?? 'application/octet-stream',
      'Cache-Control': 'no-store',
      ...(policy && { 'Content-Security-Policy': policy }),
    });
    response.end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const closed = once(server, 'close');
  async function stop() {
    server.close().closeAllConnections();
    await closed;
  }
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}
