import { expect, test } from 'vitest';
import { checkLiveCase, type LiveCase } from '../support/live-cases.js';
import { hasOutsideFiles, readOutsideFile } from '../support/outside-files.js';
import { openMemory } from '../support/targets.js';

test.skipIf(!hasOutsideFiles)('every sample live query equals a fresh read', async () => {
  const cases: LiveCase[] = JSON.parse(readOutsideFile('cases/live-queries.json').toString());
  expect(cases).not.toHaveLength(0);
  for (const liveCase of cases) await checkLiveCase(await openMemory(), liveCase);
});
