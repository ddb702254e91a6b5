import { MutationCache, QueryClient } from '@tanstack/react-query';
import { useEffect } from 'react';
import { useImport, useMutation } from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openMemory } from '../support/targets.js';
import { migrations, renderInApp } from './rendering.js';

const BAD = 'INSERT INTO todos (title) VALUES (NULL)';
const ignore = () => {};

/** Gives the codes that were logged by the time that the hook's write has failed. */
async function loggedBy(useStart: () => () => void, mutationCache = new MutationCache()) {
  const logged = vi.spyOn(console, 'error').mockImplementation(ignore);
  onTestFinished(() => logged.mockRestore());
  const latest = { start: ignore };
  function Page() {
    const start = useStart();
    useEffect(() => void Object.assign(latest, { start }));
    return null;
  }
  renderInApp(new QueryClient({ mutationCache }), await openMemory({ migrations }), <Page />);
  latest.start();
  await expect.poll(() => mutationCache.getAll()[0]?.state.status).toBe('error');
  // Timers run in order, so this one follows any that logs.
  await new Promise((resolve) => setTimeout(resolve));
  return logged.mock.calls.map(([, error]) => error?.code);
}

test('a failed write that nothing reads is logged once', async () => {
  const codes = await loggedBy(function useStart() {
    const { mutate, isPending } = useMutation(BAD);
    return () => isPending || mutate();
  });
  expect(codes).toEqual(['SQLITE_CONSTRAINT_NOTNULL']);
});

test('so is a failed import', async () => {
  const codes = await loggedBy(function useStart() {
    const load = useImport();
    return () => load.mutate(new Blob(['no database']));
  });
  expect(codes).toHaveLength(1);
});

test.each(
  Object.entries({
    'the component, once it has run': function useStart() {
      const add = useMutation(BAD);
      return !add.isIdle && !add.isPending && add.error ? ignore : () => add.mutate();
    },
    'an option': function useStart() {
      return useMutation(BAD, { onSettled: ignore }).mutate;
    },
    'the call': function useStart() {
      const add = useMutation(BAD);
      return () => add.mutate(undefined, { onError: ignore });
    },
    'the caller of mutateAsync': function useStart() {
      const add = useMutation(BAD);
      return () => void add.mutateAsync().catch(ignore);
    },
  }),
)('an error that reaches %s is not logged', async (_, useStart) => {
  expect(await loggedBy(useStart)).toEqual([]);
});

test('nor is one that reaches the MutationCache', async () => {
  const useStart = () => useMutation(BAD).mutate;
  expect(await loggedBy(useStart, new MutationCache({ onError: ignore }))).toEqual([]);
});
