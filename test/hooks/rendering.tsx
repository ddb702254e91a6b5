import { cleanup, render } from '@testing-library/react';
import { StrictMode, type ReactNode } from 'react';
import { DatabaseProvider, type Database } from 'react-live-sqlite';
import { afterEach } from 'vitest';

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
