import type { ReactNode } from 'react';
import { DatabaseProvider } from 'react-live-sqlite';
import { sql } from 'react-live-sqlite/core';
import { migrations } from '../schema';

/** A server component, which calls into `/core` and renders the provider. */
export default function Layout({ children }: { children: ReactNode }) {
  const statement = sql`SELECT * FROM todos WHERE id = ${1}`;
  return (
    <DatabaseProvider name="layout-provider" migrations={migrations}>
      <main data-statement={statement.sql}>{children}</main>
    </DatabaseProvider>
  );
}
