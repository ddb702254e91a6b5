// An issue tracker that is large enough for its screens to be kept up.

import type { Database } from 'react-live-sqlite/core';

export const SCREENS = {
  board: `SELECT i.id, i.title, u.name FROM issues i JOIN users u ON u.id = i.assignee
    WHERE i.status = 'open' ORDER BY i.modified DESC LIMIT 50`,
  counts: 'SELECT status, count(*) AS n FROM issues GROUP BY status',
  totals: `SELECT p.id, p.name, count(*) AS n, sum(i.points) AS points
    FROM issues i JOIN projects p ON p.id = i.project GROUP BY p.id ORDER BY p.name`,
  search: "SELECT id, title FROM issues WHERE title LIKE '%7%' ORDER BY modified DESC LIMIT 50",
  list: `SELECT i.id, i.title, u.name FROM issues i JOIN users u ON u.id = i.assignee
    WHERE i.points = 3 ORDER BY i.id`,
};

export function fillTracker(db: Database, issues: number) {
  const upTo = (n: number) =>
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${n})`;
  return db.executeScript(`
    CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE projects (id INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE issues (
      id INTEGER PRIMARY KEY, project INTEGER, assignee INTEGER, status TEXT, title TEXT,
      points INTEGER, modified INTEGER);
    ${upTo(200)} INSERT INTO users SELECT i, 'User ' || i FROM n;
    ${upTo(50)} INSERT INTO projects SELECT i, 'Project ' || i FROM n;
    ${upTo(issues)} INSERT INTO issues
      SELECT i, 1 + i % 50, 1 + i % 200, iif(i % 3, 'open', 'done'), 'Issue ' || i, i % 16, i FROM n;
    CREATE INDEX issues_by_status ON issues (status, modified);
    CREATE INDEX issues_by_project ON issues (project);`);
}
