import { join } from 'node:path';
import { build, preview, type Connect, type PreviewServer } from 'vite';
import { afterAll, beforeAll } from 'vitest';
import { entryAliases } from '../../../scripts/entries.js';
import { createTempFolder } from '../../package/support/temp-folder.js';

/** Serves a production build of a test page while the current file's tests run. */
export function serveSite(page = '.') {
  /** A test can set `intercept`, to answer requests ahead of the server. */
  const site: { url: string; intercept?: Connect.NextHandleFunction } = { url: '' };
  const output = createTempFolder();
  let server: PreviewServer;
  beforeAll(async () => {
    const config = {
      configFile: false as const,
      root: join(import.meta.dirname, '../page', page),
      logLevel: 'error' as const,
      resolve: { alias: entryAliases },
      build: { outDir: output.path },
      preview: { host: '127.0.0.1', port: 0 },
    };
    await build(config);
    const intercepting = {
      name: 'intercepting',
      configurePreviewServer({ middlewares }: PreviewServer) {
        middlewares.use((request, response, next) =>
          site.intercept ? site.intercept(request, response, next) : next(),
        );
      },
    };
    server = await preview({ ...config, plugins: [intercepting] });
    site.url = server.resolvedUrls!.local[0]!;
  });
  afterAll(async () => {
    await server.close();
    output.remove();
  });
  return site;
}
