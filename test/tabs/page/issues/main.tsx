// The issue tracker demo, on the browser's history, with a second client of its database as `db`.

import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { openDatabase } from 'react-live-sqlite/core';
import { createHashRouter } from 'react-router';
import { IssueTracker, routes } from '../../../../stories/issues/issue-tracker.js';
import { schema } from '../../../../stories/issues/schema.js';
import '../../../../stories/parts/theme.css';

globalThis.db = openDatabase({ name: 'issues', ...schema });
createRoot(document.querySelector('.page')!).render(
  <StrictMode>
    <IssueTracker name="issues" router={createHashRouter(routes)} />
  </StrictMode>,
);
