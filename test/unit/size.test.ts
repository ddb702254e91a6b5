import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, type Rolldown } from 'vite';
import { expect, test } from 'vitest';
import { entryAliases } from '../../scripts/entries.js';

test('the example pulls at most 15 kB into the page, gzipped, peers and worker aside', async () => {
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
  const chunks = output.filter((file) => file.type === 'chunk');
  // The code for a seed is fetched only by a database that has one.
  const loaded = chunks.filter(({ facadeModuleId }) => !facadeModuleId?.endsWith('/seed.ts'));
  const code = loaded.map((chunk) => chunk.code).join('\n');
  const bytes = gzipSync(code).length;
  console.info(`The page gets ${bytes} bytes.`);
  expect(code).toContain('LEADER_CHANGED');
  expect(bytes).toBeLessThanOrEqual(15_000);
});
