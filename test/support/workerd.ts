// Cloudflare's runtime, on loopback.

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Miniflare } from 'miniflare';
import { build, type Rolldown } from 'vite';
import { entryAliases } from '../../scripts/entries.js';
import { serveHandler } from './serve-handler.js';

export interface WorkerdOptions {
  /** The class of each Durable Object namespace, by its binding. Each has SQLite, unless it says not. */
  objects: Record<string, string | { className: string; useSQLite: boolean }>;
  /** Further members of `env`. */
  variables?: Record<string, string | number>;
  /** Keeps the objects in a temporary folder, so that they outlive a restart. */
  persist?: boolean;
}

export interface Workerd {
  /** It stays the same through a restart. */
  url: string;
  /** Ends the runtime and starts another. `meanwhile` may change the folder of the objects. */
  restart(meanwhile?: (folder: string) => Promise<void>): Promise<void>;
  stop(): Promise<void>;
}

export async function startWorkerd(source: URL, options: WorkerdOptions): Promise<Workerd> {
  const script = await bundle(source);
  const home = await mkdtemp(join(tmpdir(), 'workerd-'));
  const folder = join(home, 'objects');
  const start = () =>
    new Miniflare({
      // Or it would fetch a sample of `request.cf` from Cloudflare.
      cf: false,
      host: '127.0.0.1',
      port: 0,
      modules: [{ type: 'ESModule', path: 'worker.js', contents: script }],
      compatibilityDate: '2026-04-01',
      bindings: options.variables,
      durableObjects: Object.fromEntries(
        Object.entries(options.objects).map(([binding, object]) => [
          binding,
          typeof object === 'string' ? { className: object, useSQLite: true } : object,
        ]),
      ),
      durableObjectsPersist: options.persist && folder,
    });

  let runtime = start();
  const front = await serveHandler(async (request) => forward(request, await runtime.ready));
  async function stop() {
    await front.stop();
    await runtime.dispose().finally(() => rm(home, { recursive: true, force: true }));
  }
  await runtime.ready.catch(async (error: unknown) => {
    await stop().catch(() => {});
    throw error;
  });
  return {
    url: new URL(front.url).origin,
    async restart(meanwhile) {
      await runtime.dispose();
      await meanwhile?.(folder);
      runtime = start();
      await runtime.ready;
    },
    stop,
  };
}

/**
 * On a new connection each time. workerd closes an idle one after five seconds, which a busy client
 * learns only by losing a request on it.
 */
function forward(request: Request, to: URL) {
  const { method, body, signal } = request;
  const headers = new Headers(request.headers);
  headers.delete('transfer-encoding');
  headers.set('connection', 'close');
  headers.set('accept-encoding', 'identity');
  const { pathname, search } = new URL(request.url);
  return fetch(to.origin + pathname + search, {
    method,
    headers,
    body,
    signal,
    duplex: 'half',
  } as RequestInit);
}

async function bundle(source: URL) {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias: entryAliases },
    build: { write: false, minify: false, lib: { entry: fileURLToPath(source), formats: ['es'] } },
  })) as [Rolldown.RolldownOutput];
  return output[0].code;
}
