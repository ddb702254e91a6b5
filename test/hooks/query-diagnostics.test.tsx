import { keepPreviousData } from '@tanstack/react-query';
import { waitFor } from '@testing-library/react';
import { Suspense } from 'react';
import { useLiveQuery, useQuery, useSuspenseQuery } from 'react-live-sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';
import { expectText, migrations, renderWith, textOf } from './rendering.js';

test.each([
  ['SELECT 1', { enabled: false }],
  ['SELECT ?', { gcTime: 1 }],
  ['SELECT :id', { enabled: undefined }],
  ['SELECT 1', { placeholderData: keepPreviousData }],
])('options in the place of the parameters of %s are named as such', async (text, options) => {
  const Failure = () => useQuery(text, options as never).error?.message;
  const { container } = renderWith(await openMemory(), <Failure />);
  await waitFor(() => expect(container.textContent).toMatch(/^Options were passed as parameters/));
});

test('the worker says so too, of reads only, and :enabled is still a parameter', async () => {
  const db = await openMemory({ migrations });
  await expect(db.query('SELECT ?', { enabled: false })).rejects.toThrow(/^Options were passed/);
  await expect(db.execute('DELETE FROM todos', { enabled: false })).rejects.toThrow(
    /^The statement has no/,
  );
  expect(await db.query('SELECT :enabled AS on_', { enabled: true })).toEqual([{ on_: 1 }]);
});

test('an error that nothing reads is logged once, and one that is read is not', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const db = await openMemory({ migrations });
  const schema = z.object({ title: z.number() });
  const Blind = ({ text }: { text: string }) => useQuery(text, [], { schema }).data?.length;
  function Careful() {
    const result = useQuery('SELECT * FROM shown');
    return result.isPending ? null : result.error?.code;
  }
  const page = (last: string) => (
    <>
      <Careful />
      {['shown', 'missing', 'missing', 'todos', last].map((table, index) => (
        <Blind key={index} text={`SELECT * FROM ${table}`} />
      ))}
    </>
  );
  const texts = () => logged.mock.calls.map(([, text]) => String(text).slice(14)).sort();
  const { rerender } = renderWith(db, page('missing'));
  await expect.poll(texts).toEqual(['missing', 'todos']);
  await db.execute('CREATE TABLE other (a)');
  rerender(page('z'));
  await expect.poll(texts).toEqual(['missing', 'todos', 'z']);
});

let clock = 0;
/** It stands still in the end, since endless renders keep the test's own timers waiting. */
const now = () => Math.min(clock++, 200);

test.each<[string, () => unknown]>([
  [
    'useQuery',
    function useIt() {
      return useQuery('SELECT ? AS a', [now()]).data;
    },
  ],
  [
    'keepPreviousData',
    function useIt() {
      return useQuery('SELECT ? AS b', [now()], { placeholderData: keepPreviousData }).data;
    },
  ],
  [
    'useSuspenseQuery',
    function useIt() {
      return useSuspenseQuery('SELECT ? AS c', [now()]).data;
    },
  ],
  [
    'useLiveQuery',
    function useIt() {
      return useLiveQuery([now()], (tx) => tx.query('SELECT 1')).data;
    },
  ],
])('a key that changes with every render is warned of, with %s', async (_, useData) => {
  clock = 0;
  const warnings = collectWarnings();
  const Restless = () => (useData(), null);
  renderWith(
    await openMemory(),
    <Suspense>
      <Restless />
    </Suspense>,
  );
  await expect.poll(() => warnings).toEqual([expect.stringContaining('useState(Date.now)')]);
});

test('typing is not, whether it is faster than the results or slower', async () => {
  const warnings = collectWarnings();
  const db = await openMemory();
  function Search({ text }: { text: string }) {
    const { error } = useQuery('SELECT ? AS unseen', [text]);
    return textOf({ data: useQuery('SELECT ? AS title', [text]).data, error });
  }
  const { container, rerender } = renderWith(db, null);
  for (let n = 0; n < 60; n++) {
    rerender(<Search text={`${n}`} />);
    if (n >= 30) await db.query('SELECT 1');
  }
  await expectText(container, '59');
  expect(warnings).toEqual([]);
});
