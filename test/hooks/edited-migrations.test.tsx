import { render } from '@testing-library/react';
import { StrictMode, Suspense, type ReactNode } from 'react';
import { DatabaseProvider, useDatabase, useQuery, useSuspenseQuery } from 'react-live-sqlite';
import type { Database, Migration } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { deferred } from '../support/results.js';
import { collectWarnings } from '../support/warnings.js';
import { Boundary, expectText, silenceErrors, textOf } from './rendering.js';

const creating = (title: string) => `CREATE TABLE todos AS SELECT '${title}' AS title`;
const BROKEN = 'CREATE TABEL todos (title)';

function setUp() {
  const databases = new Set<Database>();
  function List() {
    databases.add(useDatabase());
    return textOf(useQuery('SELECT * FROM todos'));
  }
  const app = (migration: Migration, children: ReactNode = <List />) => (
    <StrictMode>
      <DatabaseProvider storage="memory" migrations={[migration]}>
        {children}
      </DatabaseProvider>
    </StrictMode>
  );
  return { app, databases };
}

test.each<[string, Migration, Migration]>([
  ['script', BROKEN, creating('a')],
  ['function', (tx) => tx.executeScript(BROKEN), (tx) => tx.executeScript(creating('a'))],
])('a corrected %s runs, under a provider that stays mounted', async (_, broken, corrected) => {
  silenceErrors();
  const { app } = setUp();
  const { container, rerender } = render(app(broken));
  await expectText(container, 'MIGRATION_FAILED');
  rerender(app(corrected));
  await expectText(container, 'a');
});

test('a correction that comes before the failure runs too', async () => {
  silenceErrors();
  const { app } = setUp();
  const gate = deferred();
  const { container, rerender } = render(app(() => gate.promise.then(() => Promise.reject())));
  rerender(app(creating('a')));
  gate.resolve();
  await expectText(container, 'a');
});

test('an error boundary that is reset with the correction does not get the old error', async () => {
  silenceErrors();
  const { app } = setUp();
  const List = () => textOf(useSuspenseQuery('SELECT * FROM todos'));
  const page = (key: number) => (
    <Boundary key={key}>
      <Suspense>
        <List />
      </Suspense>
    </Boundary>
  );
  const { container, rerender } = render(app(BROKEN, page(1)));
  await expectText(container, 'MIGRATION_FAILED');
  rerender(app(creating('a'), page(2)));
  await expectText(container, 'a');
});

test('a list that reads the same does not open again', async () => {
  silenceErrors();
  const { app, databases } = setUp();
  const inline = () => app((tx) => tx.executeScript(BROKEN));
  const { container, rerender } = render(inline());
  await expectText(container, 'MIGRATION_FAILED');
  rerender(inline());
  expect([container.textContent, databases.size]).toEqual(['MIGRATION_FAILED', 1]);
});

test('a working database stays, with a warning, and a reset runs the edit', async () => {
  const warnings = collectWarnings();
  const { app, databases } = setUp();
  const { container, rerender } = render(app(creating('a')));
  await expectText(container, 'a');
  for (const title of ['b', 'b', 'a']) rerender(app(creating(title)));
  expect(warnings).toEqual([expect.stringContaining('migrations[0] changed')]);
  expect([container.textContent, databases.size]).toEqual(['a', 1]);

  rerender(app(creating('c')));
  await [...databases][0]!.reset();
  await expectText(container, 'c');
});
