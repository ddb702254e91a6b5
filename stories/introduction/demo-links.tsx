import type { MouseEvent } from 'react';
import { SELECT_STORY } from 'storybook/internal/core-events';
import { addons } from 'storybook/preview-api';

const DEMOS = [
  ['Todos', 'A small app whose data outlives a reload.'],
  ['Issue Tracker', 'Editing in place, undo, going back and comments.'],
  ['Sync', 'Two devices, on and offline, and their server.'],
  ['Inspector', 'A SQL editor and live view inside your page.'],
  ['Search', 'Full text as you type, with highlights.'],
  ['Hybrid Search', 'Words and vectors, ranked together.'],
  ['Ask', 'Questions in plain language, turned into SQL.'],
  ['Dashboard', 'Live charts over a JSON column.'],
  ['Tracker', 'Which queries each write runs again.'],
  ['Tabs', 'One database, shared between pages.'],
  ['Virtual List', '100,000 rows under a stream of writes.'],
  ['Totals', 'Sums over a million rows that follow each edit.'],
  ['Import and Export', 'Database files and CSV, in and out.'],
  ['Two Devices', 'Files of changes, and a conflict to mend.'],
  ['Encryption', 'Private notes behind a passphrase.'],
  ['Hooks', 'Suspense, paging, transactions and more.'],
  ['ORMs', 'Drizzle and Kysely queries in the hooks.'],
] as const;

export function DemoLinks() {
  return (
    <ul className="demo-links">
      {DEMOS.map(([title, about]) => {
        const id = title.toLowerCase().replaceAll(' ', '-');
        return (
          <li key={id}>
            <a
              className="card"
              href={`./?path=/story/${id}`}
              target="_top"
              onClick={(event) => select(event, id)}
            >
              <strong>{title}</strong> <span className="muted">{about}</span>
            </a>
          </li>
        );
      })}
    </ul>
  );
}

/** Following the link would load all of Storybook again, and forget the theme. */
function select(event: MouseEvent, storyId: string) {
  if (window === parent || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  addons.getChannel().emit(SELECT_STORY, { storyId });
}
