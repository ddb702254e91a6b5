// Runs the checkout's own tests of the dialect on the Kysely that an application has installed.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { entryAliases } from '../../../scripts/entries.js';
import { PATIENCE_MS } from '../../support/patience.js';
import { projectRoot, run } from './command.js';

const inProject = (path: string) => join(projectRoot, path);

export async function expectKyselyTestsToPass(app: string) {
  // The tests take the Migrator from the main entry, where 0.28 has it.
  const entry = join(app, 'kysely.js');
  writeFileSync(
    entry,
    "export * from './node_modules/kysely/dist/index.js';\n" +
      "export { Migrator } from './node_modules/kysely/dist/migration/index.js';",
  );
  const aliases = [...entryAliases, { find: /^kysely$/, replacement: entry }].map(
    ({ find, replacement }) => `{ find: ${find}, replacement: ${JSON.stringify(replacement)} }`,
  );
  const test = { include: ['test/unit/kysely*.test.ts'], testTimeout: PATIENCE_MS, maxWorkers: 1 };
  const config = join(app, 'kysely.config.js');
  writeFileSync(
    config,
    `export default { resolve: { alias: [${aliases.join()}] }, test: ${JSON.stringify(test)} };`,
  );
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', config];
  const output = await run(projectRoot, [process.execPath, ...vitest, '--root', projectRoot]);
  expect(output).toMatch(/Tests +\d+ passed/);
}

export async function expectKyselyTypesToCheck(app: string) {
  const paths = {
    kysely: [join(app, 'node_modules/kysely/dist/index.d.ts')],
    'react-live-sqlite': [inProject('hooks/index.ts')],
    'react-live-sqlite/core': [inProject('src/index.ts')],
    'react-live-sqlite/drizzle': [inProject('src/addons/drizzle/index.ts')],
    'react-live-sqlite/kysely': [inProject('src/addons/kysely/index.ts')],
  };
  const project = join(app, 'tsconfig.kysely.json');
  writeFileSync(
    project,
    JSON.stringify({
      extends: inProject('tsconfig.json'),
      compilerOptions: { paths, types: [] },
      include: [inProject('test/types/orms.test-d.ts')],
    }),
  );
  const tsc = inProject('node_modules/typescript/bin/tsc');
  const files = await run(app, [process.execPath, tsc, '--project', project, '--listFiles']);
  expect(files).toContain(paths.kysely[0]);
  expect(files).toContain('src/addons/kysely/dialect.ts');
}
