import { ftsIndex } from 'react-live-sqlite';

export const STATUSES = ['Open', 'Started', 'Done'] as const;

export interface Issue {
  id: number;
  title: string;
  description: string;
  status: (typeof STATUSES)[number];
}

export interface Comment {
  id: number;
  issue: number;
  body: string;
}

export const issueIndex = ftsIndex('issues', ['title', 'description']);

const migrations = [
  `CREATE TABLE issues (
     id INTEGER PRIMARY KEY,
     title TEXT NOT NULL CONSTRAINT "a title has at most 80 characters" CHECK (length(title) <= 80),
     description TEXT NOT NULL DEFAULT '',
     status TEXT NOT NULL DEFAULT 'Open'
   );
   CREATE TABLE comments (
     id INTEGER PRIMARY KEY,
     issue INTEGER NOT NULL REFERENCES issues ON DELETE CASCADE,
     body TEXT NOT NULL
   );
   CREATE INDEX comments_by_issue ON comments (issue)`,

  `WITH parts AS (SELECT key, value FROM json_each('["Search", "The calendar", "Sign-in", "Export",
       "The editor", "Dark mode", "The sidebar", "Printing", "The inbox", "Settings"]')),
     faults AS (SELECT key, value FROM json_each('["is slow on phones", "forgets its last state",
       "needs a keyboard shortcut", "breaks in narrow windows", "shows the wrong date",
       "has no empty state", "ignores the time zone", "flickers as it opens", "cuts off long names",
       "is hard to find", "fails while offline", "needs clearer wording"]'))
   INSERT INTO issues (title, description, status)
   SELECT parts.value || ' ' || faults.value, 'It happens in the latest version, on a new account too.',
     '["Open", "Open", "Started", "Done"]' ->> ((parts.key * 3 + faults.key) % 4)
   FROM parts, faults ORDER BY (parts.key * 12 + faults.key) * 53 % 120;

   WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 23)
   INSERT INTO comments (issue, body)
   SELECT id, 'Build ' || i || ': ' ||
     ('["it still happens.", "tried again, with the cache cleared.", "better, but not gone."]' ->> (i % 3))
   FROM n, issues WHERE i <= (id * 11 + 22) % 24 + 1 ORDER BY i`,
];

export const schema = { migrations, searchIndexes: [issueIndex], history: ['issues', 'comments'] };
