import { join } from 'node:path';
import { build, preview, type InlineConfig } from 'vite';
import { entryAliases } from '../../../scripts/entries.js';
import { createTempFolder } from '../../package/support/temp-folder.js';

const root = join(import.meta.dirname, '../page');

/** Serves a production build of the pages for as long as `work` takes. */
export async function withSite<T>(work: (url: string) => Promise<T>): Promise<T> {
  // The loader that runs this file has set it to development, which React's build would follow.
  process.env.NODE_ENV = 'production';
  const output = createTempFolder();
  const config: InlineConfig = {
    configFile: false,
    root,
    logLevel: 'error',
    resolve: { alias: entryAliases },
    worker: { format: 'es' },
    build: {
      outDir: output.path,
      target: 'esnext',
      rolldownOptions: {
        input: ['index', 'core', 'screens', 'blank'].map((page) => `${root}/${page}.html`),
      },
    },
    preview: {
      host: '127.0.0.1',
      port: 0,
      headers: {
        // Isolation makes the timer 5 µs fine instead of 100, and SQLocal stores nothing without it.
        'Cross-Origin-Opener-Policy': 'same-origin',
        'Cross-Origin-Embedder-Policy': 'require-corp',
        'Cache-Control': 'max-age=3600, immutable',
      },
    },
  };
  try {
    await build(config);
    const server = await preview(config);
    return await work(server.resolvedUrls!.local[0]!).finally(() => server.close());
  } finally {
    output.remove();
  }
}
