import { QueryClient } from '@tanstack/react-query';
import { act } from '@testing-library/react';
import { Suspense } from 'react';
import {
  queryOneOptions,
  queryOptions,
  sql,
  useQuery,
  useQueryOne,
  useSuspenseQuery,
  type WatchOptions,
} from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';
import {
  expectLiveQueries,
  expectText,
  migrations,
  renderInApp,
  renderWith,
  textOf,
} from './rendering.js';

const LAST = 'SELECT * FROM todos ORDER BY id DESC LIMIT 1';
const ADD = `INSERT INTO todos (title) VALUES ('c')`;
const HOURLY = { throttleMs: 3_600_000 };

const Rows = (options: WatchOptions) => textOf(useQuery(LAST, [], options));
const One = (options: WatchOptions) => textOf(useQueryOne({ sql: LAST }, options));
const Suspended = (options: WatchOptions) => textOf(useSuspenseQuery(LAST, [], options));

test.each([Rows, One, Suspended])('each throttleMs has its own query (%#)', async (Last) => {
  const warnings = collectWarnings();
  const db = await openMemory({ migrations });
  const { container } = renderWith(
    db,
    <Suspense>
      <Last {...HOURLY} />
      <Last {...HOURLY} />|<Last throttleMs={20} />|<Last />
      <Last throttleMs={0} />
    </Suspense>,
  );
  await expectText(container, 'bb|b|bb');
  await expectLiveQueries(db, 3);
  await act(() => db.execute(ADD));
  expect(container.textContent).toMatch(/^bb\|.\|cc$/);
  await expectText(container, 'bb|c|cc');
  expect(warnings).toEqual([]);
});

test('a loader shares the entry of a hook with its throttleMs, and a refetch does not wait', async () => {
  const warnings = collectWarnings();
  const db = await openMemory({ migrations });
  const queryClient = new QueryClient();
  await queryClient.ensureQueryData(queryOptions(db, LAST, [], HOURLY));
  await queryClient.ensureQueryData(queryOneOptions(db, { sql: LAST }, HOURLY));
  const { container } = renderInApp(
    queryClient,
    db,
    <>
      <Rows {...HOURLY} />
      <One {...HOURLY} />
    </>,
  );
  await act(() => db.execute(ADD));
  await expectLiveQueries(db, 2);
  expect(container.textContent).toBe('bb');
  await act(() => queryClient.refetchQueries());
  expect([container.textContent, warnings]).toEqual(['cc', []]);
});

test('a bad value is the error of its own query alone', async () => {
  const db = await openMemory({ migrations });
  const Title = (options: WatchOptions) => textOf(useQuery(sql`SELECT 'a' AS title`, options));
  const { container } = renderWith(
    db,
    <>
      <Title throttleMs={'5' as never} />|<Title throttleMs={5} />|<Title throttleMs={NaN} />
    </>,
  );
  await expectText(container, 'INVALID_ARGUMENT|a|INVALID_ARGUMENT');
});
