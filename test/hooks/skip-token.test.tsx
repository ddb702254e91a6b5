import { skipToken as tanStacks } from '@tanstack/react-query';
import {
  skipToken,
  sql,
  useInfiniteQuery,
  useLiveQuery,
  useQuery,
  useQueryOne,
  useSuspenseQuery,
} from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';
import {
  Boundary,
  expectLiveQueries,
  expectText,
  migrations,
  renderWith,
  silenceErrors,
  textOf,
} from './rendering.js';

test('a hook with skipToken is idle until it has a statement, and again after', async () => {
  expect(skipToken).toBe(tanStacks);
  const warnings = collectWarnings();
  const db = await openMemory({ migrations });
  function All({ id }: { id?: number }) {
    const statement = sql`SELECT * FROM todos WHERE id = ${id ?? null}`;
    const results = [
      useQuery(id ? statement : skipToken, { enabled: true }),
      useQueryOne(id ? 'SELECT * FROM todos WHERE id = :id' : skipToken, { id }),
      useLiveQuery('same key', id ? (tx) => tx.query(statement) : skipToken),
      useInfiniteQuery({
        query: id ? () => statement : skipToken,
        initialPageParam: 0,
        getNextPageParam: () => null,
        select: ({ pages }) => pages.flat(),
      }),
    ];
    return results
      .map(({ data, fetchStatus }) => (data ? textOf({ data, error: null }) : fetchStatus))
      .join();
  }
  const { container, rerender } = renderWith(db, <All />);
  expect(container.textContent).toBe('idle,idle,idle,idle');
  rerender(<All id={2} />);
  await expectText(container, 'b,b,b,b');
  rerender(<All />);
  expect(container.textContent).toBe('idle,idle,idle,idle');
  await expectLiveQueries(db, 0);
  expect(warnings).toEqual([]);
});

test('skipped hooks share no initial data', async () => {
  function Two() {
    const first = useQuery(skipToken, { initialData: [{ title: 'mine' }] });
    return [textOf(first), textOf(useQuery(skipToken))].join();
  }
  expect(renderWith(await openMemory(), <Two />).container.textContent).toBe('mine,pending');
});

test('useSuspenseQuery refuses it', async () => {
  silenceErrors();
  const Skipped = () => textOf(useSuspenseQuery(skipToken as never));
  const { container } = renderWith(
    await openMemory(),
    <Boundary>
      <Skipped />
    </Boundary>,
  );
  expect(container.textContent).toBe('INVALID_ARGUMENT');
});
