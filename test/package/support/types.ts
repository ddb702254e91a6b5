import { join } from 'node:path';
import { expect } from 'vitest';
import { projectRoot, run } from './command.js';

/** A file of an ORM, or of our adapter for one. */
export const ORM = /node_modules\/(drizzle-orm|kysely)\/|\/src\/(drizzle|kysely)\b/;

/** `skipLibCheck` is off, so this checks the package's declarations too. */
export async function expectTypesToCheck(app: string) {
  const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
  const files = await run(app, [process.execPath, tsc, '--listFiles']);
  expect(files).toContain('react-live-sqlite/dist/hooks/index.d.ts');
  expect(files).not.toMatch(ORM);
}
