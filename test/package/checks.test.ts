import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, onTestFinished, test } from 'vitest';
import { projectRoot, run } from './support/command.js';
import { createTempFolder } from './support/temp-folder.js';

describe("the linter's layout rule", () => {
  // These files do not exist, so the compiler has no types for them.
  const eslint = new ESLint({
    cwd: projectRoot,
    overrideConfig: tseslint.configs.disableTypeChecked as ESLint.Options['overrideConfig'],
  });

  test.each([
    ['hooks/a.ts', "import '../src/index.js'", 'allows'],
    ['hooks/a.ts', "import '../worker/index.js'", 'refuses'],
    ['src/a.ts', "import type { FC } from 'react'", 'refuses'],
    ['src/a.ts', "type A = import('react').FC", 'refuses'],
    ['src/a/b.ts', "export * from '../../hooks/index.js'", 'refuses'],
    ['src/a.ts', "await import('../worker/index.js')", 'refuses'],
    ['src/transport/spawn-worker.ts', "await import('../../worker/index.js')", 'allows'],
    ['worker/a/b.ts', "import '../../src/contract/protocol.js'", 'allows'],
    ['worker/a.ts', "import '../src/contract/values/a.js'", 'allows'],
    ['worker/a.ts', "import '../src/index.js'", 'refuses'],
    ['worker/live/a.ts', "import '../tracking/region.js'", 'allows'],
    ['worker/live/a.ts', "import '../transfer/chunks.js'", 'refuses'],
    ['worker/search/a.ts', "import type { Parts } from '../engine/parts.js'", 'refuses'],
    ['src/contract/a.ts', "import '../check.js'", 'refuses'],
    ['src/client/a.ts', "import '../addons/csv/index.js'", 'refuses'],
    ['src/addons/csv/a.ts', "import '../../addon-api.js'", 'allows'],
    ['src/addons/csv/a.ts', "import '../../client/client.js'", 'refuses'],
    ['src/addons/csv/a.ts', "import 'kysely'", 'refuses'],
    ['src/addons/sync/a.ts', "import '../../../server/index.js'", 'refuses'],
    ['server/a.ts', "import '../src/contract/sync/wire.js'", 'allows'],
    ['server/a.ts', "import '../src/index.js'", 'refuses'],
    ['server/a.ts', "import '../worker/index.js'", 'refuses'],
    ['server/a.ts', "import 'pg'", 'refuses'],
    ['inspector/a.ts', "import '../hooks/index.js'", 'allows'],
    ['inspector/a.ts', "import '../hooks/use-query.js'", 'refuses'],
    ['stories/a.tsx', "import 'react-live-sqlite/core'", 'allows'],
    ['stories/a.tsx', "import '../hooks/index.js'", 'refuses'],
  ])('in %s, given %s, %s it', async (filePath, code, verdict) => {
    const [result] = await eslint.lintText(code, { filePath });
    const refused = result!.messages.some(({ ruleId }) => ruleId === 'project/layout');
    expect(result!.fatalErrorCount).toBe(0);
    expect(refused ? 'refuses' : 'allows').toBe(verdict);
  });

  test.each([
    ['src/client/table-schema.ts', "import type { Database } from './database.js'", 'circles'],
    ['worker/sqlite/wasm.ts', "export * from './connection.js'", 'circles'],
    ['hooks/a.ts', 'client.life.retry()', 'no-restricted-properties'],
  ])('in %s, given %s, breaks the rule %s', async (filePath, code, rule) => {
    const [result] = await eslint.lintText(code, { filePath });
    expect(result!.messages.map(({ ruleId }) => ruleId)).toContainEqual(
      expect.stringContaining(rule),
    );
  });
});

test('the snippet check names the line of a wrong snippet, and of no other', async () => {
  const folder = createTempFolder();
  onTestFinished(folder.remove);
  const page = join(folder.path, 'page.md');
  const blocks = [
    ['```ts', "const rows = await db.query('SELECT 1');", '```'],
    ['```text', 'not code', '```'],
    ['```tsx', 'const rows = <p />;', 'db.noSuchMethod();', '```'],
  ];
  writeFileSync(page, blocks.flat().join('\n'));

  await expect(
    run(projectRoot, [process.execPath, 'scripts/check-snippets.js', page]),
  ).rejects.toThrow(
    /page\.md:9: Property 'noSuchMethod'.*Checked 2 snippets in 1 pages: 1 errors/s,
  );
});
