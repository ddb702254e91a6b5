import { act } from '@testing-library/react';
import { useExport, useImport, useQuery } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';
import { blockDatabase, expectText, migrations, renderWith, textOf } from './rendering.js';

async function setUp() {
  const db = await openMemory({ migrations });
  const hooks = {} as { save: ReturnType<typeof useExport>; load: ReturnType<typeof useImport> };
  const phases = new Set();
  function Page() {
    const [save, load] = [useExport(), useImport()];
    Object.assign(hooks, { save, load });
    phases.add(save.progress?.phase).add(load.progress?.phase);
    return `${textOf(useQuery('SELECT * FROM todos'))} ${load.error?.message.slice(0, 20) ?? load.status}`;
  }
  const { container } = renderWith(db, <Page />);
  await expectText(container, 'a,b idle');
  return { db, hooks, phases, container };
}

test('what useExport gives, useImport brings back, and both show progress while they run', async () => {
  const { db, hooks, phases, container } = await setUp();
  const backup = await hooks.save.mutateAsync();
  await db.execute('DELETE FROM todos');
  hooks.load.mutate(backup);
  await expectText(container, 'a,b success');
  expect(phases.size).toBeGreaterThan(1);
  expect([hooks.save.progress, hooks.load.progress]).toEqual([undefined, undefined]);
});

test.each([0, 20])('an import that is cancelled after %i ms changes nothing', async (ms) => {
  const { db, hooks, container } = await setUp();
  const unblock = await blockDatabase(db);
  act(() => hooks.load.mutate(new Blob(['CREATE TABLE other (x);'])));
  if (ms) await new Promise((resolve) => setTimeout(resolve, ms));
  hooks.load.cancel();
  await unblock();
  await expectText(container, 'a,b The call was aborted');
  expect(await db.query(`SELECT 1 FROM sqlite_schema WHERE name = 'other'`)).toEqual([]);
});
