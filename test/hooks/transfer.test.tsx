import { MutationCache, QueryClient } from '@tanstack/react-query';
import { act } from '@testing-library/react';
import { useExport, useImport, useQuery } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';
import { blockDatabase, expectText, migrations, renderInApp, textOf } from './rendering.js';

async function setUp(queryClient = new QueryClient()) {
  const db = await openMemory({ migrations });
  const hooks = {} as { save: ReturnType<typeof useExport>; load: ReturnType<typeof useImport> };
  const phases = new Set();
  function Page() {
    const [save, load] = [useExport(), useImport()];
    Object.assign(hooks, { save, load });
    phases.add(save.progress?.phase).add(load.progress?.phase);
    return `${textOf(useQuery('SELECT * FROM todos'))} ${load.error?.message.slice(0, 20) ?? load.status}`;
  }
  const { container } = renderInApp(queryClient, db, <Page />);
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

test("a run can be cancelled while the application's MutationCache holds it up", async () => {
  const mutationCache = new MutationCache({ onMutate: async () => {} });
  const { hooks } = await setUp(new QueryClient({ mutationCache }));
  const cancelled = hooks.save.mutateAsync();
  hooks.save.cancel();
  const next = hooks.save.mutateAsync();
  await expect(cancelled).rejects.toMatchObject({ code: 'ABORTED' });
  expect((await next).size).toBeGreaterThan(0);
});
