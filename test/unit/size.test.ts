import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, type Rolldown } from 'vite';
import { expect, test, vi } from 'vitest';
import { entryAliases } from '../../scripts/entries.js';

test('the example pulls at most 20 kB into the page, gzipped, peers and worker aside', async () => {
  // Or the JSX would be compiled for development, with the path of each file.
  vi.stubEnv('NODE_ENV', 'production');
  const { output } = (await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias: entryAliases },
    build: {
      write: false,
      rolldownOptions: {
        input: join(import.meta.dirname, '../package/example/main.tsx'),
        external: /^(react|react-dom|@tanstack\/react-query)(\/|$)/,
      },
    },
  })) as Rolldown.RolldownOutput;
  const code = output.flatMap((file) => (file.type === 'chunk' ? file.code : [])).join('\n');
  const bytes = gzipSync(code).length;
  console.info(`The page gets ${bytes} bytes.`);
  expect(code).toContain('LEADER_CHANGED');
  expect(bytes).toBeLessThanOrEqual(20_000);
});
