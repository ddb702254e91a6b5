import { DatabaseProvider, type DatabaseOptions } from 'react-live-sqlite';
import {
  Outlet,
  RouterProvider,
  ScrollRestoration,
  type DataRouter,
  type RouteObject,
} from 'react-router';
import { IssueListPage } from './issue-list-page.js';
import { IssuePage } from './issue-page.js';
import { schema } from './schema.js';
import './issues.css';

export const routes: RouteObject[] = [
  {
    element: (
      <main className="demo issues">
        <Outlet />
        <ScrollRestoration />
      </main>
    ),
    children: [
      { path: '/', element: <IssueListPage /> },
      { path: '/issues/:id', element: <IssuePage /> },
    ],
  },
];

type Props = Pick<DatabaseOptions, 'name' | 'storage'> & { router: DataRouter };

/** With `gcTime`, a page that you go back to is whole in its first frame, so it can be scrolled. */
export function IssueTracker({ router, ...where }: Props) {
  return (
    <DatabaseProvider {...where} {...schema} gcTime={5 * 60_000}>
      <RouterProvider router={router} />
    </DatabaseProvider>
  );
}
