import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { act } from '@testing-library/react';
import { Suspense, type ReactNode } from 'react';
import * as ReactDOM from 'react-dom';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import {
  DatabaseProvider,
  queryOptions,
  useDatabaseStatus,
  useQuery,
  useSuspenseQuery,
} from 'react-live-sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { openMemory } from '../support/targets.js';
import { expectText, migrations, textOf } from './rendering.js';

const ALL = 'SELECT * FROM todos';
const Status = () => <i>{useDatabaseStatus().state} </i>;
const Plain = () => <i>{textOf(useQuery(ALL))} </i>;
const Suspended = () => <i>{textOf(useSuspenseQuery(ALL))}</i>;
const page: ReactNode = (
  <div>
    <Status />
    <Plain />
    <Suspense fallback="loading">
      <Suspended />
    </Suspense>
  </div>
);

test.each([false, true])(
  'hydration matches the server (rows already loaded: %s)',
  async (isLoaded) => {
    const container = document.createElement('div');
    container.innerHTML = renderToString(
      <DatabaseProvider name="on the server">{page}</DatabaseProvider>,
    );
    expect(container.textContent).toBe('opening pending loading');

    const db = await openMemory({ migrations });
    const queryClient = new QueryClient();
    if (isLoaded) await queryClient.prefetchQuery(queryOptions(db, ALL));
    const errors: unknown[] = [];
    const root = await act(async () =>
      hydrateRoot(
        container,
        <QueryClientProvider client={queryClient}>
          <DatabaseProvider database={db}>{page}</DatabaseProvider>
        </QueryClientProvider>,
        { onRecoverableError: (error) => errors.push(error) },
      ),
    );
    onTestFinished(() => act(() => root.unmount()));
    await expectText(container, 'ready a,b a,b');
    // Before React 19.3, leaving a Suspense to the browser counts as an error.
    expect(errors).toHaveLength('browser' in ReactDOM ? 0 : 1);
  },
);
