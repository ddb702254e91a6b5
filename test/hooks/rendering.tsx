import { QueryClientProvider, type QueryClient } from '@tanstack/react-query';
import { cleanup, render, waitFor } from '@testing-library/react';
import { Component, StrictMode, type ReactNode } from 'react';
import { DatabaseProvider, type Database } from 'react-live-sqlite';
import { afterEach, expect, onTestFinished, vi } from 'vitest';
import { deferred } from '../support/results.js';

afterEach(cleanup);

export const migrations = [
  `CREATE TABLE todos (id INTEGER PRIMARY KEY, title TEXT NOT NULL);
   INSERT INTO todos (title) VALUES ('a'), ('b')`,
];

export interface Todo {
  id: number;
  title: string;
}

/** Renders under StrictMode and a provider of `db`. */
export function renderWith(db: Database, ui: ReactNode) {
  return render(ui, {
    wrapper: ({ children }) => (
      <StrictMode>
        <DatabaseProvider database={db}>{children}</DatabaseProvider>
      </StrictMode>
    ),
  });
}

/** Shows a query's state as one line of text. */
export function textOf({ data, error }: { data?: unknown; error: { code: string } | null }) {
  if (error) return error.code;
  if (data === undefined) return 'pending';
  return [data]
    .flat()
    .map((row) => (row as Todo | null)?.title ?? 'none')
    .join();
}

/** Renders under an application's own `QueryClient` too. */
export function renderInApp(queryClient: QueryClient, db: Database, ui: ReactNode) {
  return render(ui, {
    wrapper: ({ children }) => (
      <StrictMode>
        <QueryClientProvider client={queryClient}>
          <DatabaseProvider database={db}>{children}</DatabaseProvider>
        </QueryClientProvider>
      </StrictMode>
    ),
  });
}

/** Shows the code of what its children threw, with a button that tries them again. */
export class Boundary extends Component<{ children: ReactNode; onReset?: () => void }> {
  override state: { error?: { code: string } } = {};

  static getDerivedStateFromError = (error: unknown) => ({ error });

  override render() {
    const { error } = this.state;
    const retry = () => (this.props.onReset?.(), this.setState({ error: undefined }));
    return error ? <button onClick={retry}>{error.code}</button> : this.props.children;
  }
}

/** Keeps every other call waiting until the function that it gives is called. */
export async function blockDatabase(db: Database) {
  const [begun, gate] = [deferred(), deferred()];
  const done = db.transaction(() => (begun.resolve(), gate.promise), { timeoutMs: Infinity });
  await begun.promise;
  return () => (gate.resolve(), done);
}

export function expectText(element: Element, text: string) {
  return waitFor(() => expect(element.textContent).toBe(text));
}

export function expectLiveQueries(db: Database, count: number) {
  return expect.poll(async () => (await db.stats()).liveQueries).toBe(count);
}

/** React logs each error that a boundary catches. */
export function silenceErrors() {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
}

/** Expects a hook to settle on `text`, and not to render on and on. */
export async function expectToSettle(db: Database, useText: () => string, text: string) {
  let renders = 0;
  function Text() {
    if (++renders > 40) throw new Error('It renders in a loop.');
    return useText();
  }
  const { container } = renderWith(db, <Text />);
  await expectText(container, text);
  // A loop shows only with time.
  await new Promise((resolve) => setTimeout(resolve, 200));
  expect([container.textContent, renders < 20]).toEqual([text, true]);
}
