import { sql, type Statement } from 'react-live-sqlite';
import { checkEqual } from '../check.js';
import { openOurs } from '../our-store.js';
import type { IssueStoreModule, LiveScreen } from './issue-store.js';
import {
  BOARD_STATUS,
  LISTED_PROJECTS,
  PAGE_SIZE,
  PROJECTS,
  SEARCH_WORD,
  USERS,
  type Issue,
} from './issues.js';

const TABLES = [
  'CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT)',
  'CREATE TABLE projects (id INTEGER PRIMARY KEY, name TEXT)',
  `CREATE TABLE issues (
    id INTEGER PRIMARY KEY, project INTEGER, assignee INTEGER, status TEXT, title TEXT,
    points INTEGER, modified INTEGER
  )`,
];
const UPDATE = 'UPDATE issues SET status = ?, title = ?, points = ?, modified = ? WHERE id = ?';

const QUERIES: Record<LiveScreen, Statement> = {
  board: sql`
    SELECT i.id, i.title, u.name FROM issues i JOIN users u ON u.id = i.assignee
    WHERE i.status = ${BOARD_STATUS} ORDER BY i.modified DESC LIMIT ${PAGE_SIZE}`,
  counts: sql`SELECT status, count(*) AS issues FROM issues GROUP BY status ORDER BY status`,
  totals: sql`
    SELECT p.id, p.name, count(*) AS issues, sum(i.points) AS points
    FROM issues i JOIN projects p ON p.id = i.project GROUP BY p.id ORDER BY p.id`,
  matches: sql`
    SELECT id, title FROM issues WHERE title LIKE ${`%${SEARCH_WORD}%`}
    ORDER BY modified DESC LIMIT ${PAGE_SIZE}`,
  list: sql`
    SELECT i.id, i.title, u.name FROM issues i JOIN users u ON u.id = i.assignee
    WHERE i.project <= ${LISTED_PROJECTS} ORDER BY i.id`,
};

function* paramsOf(issues: Iterable<Issue>) {
  for (const { id, project, assignee, status, title, points, modified } of issues) {
    yield [id, project, assignee, status, title, points, modified];
  }
}

export const open: IssueStoreModule['open'] = async (issues) => {
  const db = await openOurs({ name: 'screens' }, { storage: 'opfs', role: 'leader' });
  for (const table of TABLES) await db.execute(table);
  await db.executeMany('INSERT INTO users VALUES (:id, :name)', USERS);
  await db.executeMany('INSERT INTO projects VALUES (:id, :name)', PROJECTS);
  await db.executeMany('INSERT INTO issues VALUES (?, ?, ?, ?, ?, ?, ?)', paramsOf(issues));
  await db.execute('CREATE INDEX issues_by_status ON issues (status, modified)');
  await db.execute('CREATE INDEX issues_by_project ON issues (project)');
  return {
    update: (id, { status, title, points, modified }) =>
      db.execute(UPDATE, [status, title, points, modified, id]),
    read: (screen) => db.query(QUERIES[screen]),
    watch(screen, onRows) {
      const stop = db.watch(QUERIES[screen], onRows);
      return async () => {
        stop();
        await new Promise((resolve) => setTimeout(resolve));
        checkEqual('The number of live queries', (await db.stats()).liveQueries, 0);
      };
    },
  };
};
