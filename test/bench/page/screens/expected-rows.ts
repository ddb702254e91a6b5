// What each screen should show, worked out without any database.

import { checkEqual } from '../check.js';
import type { LiveScreen, Rows } from './issue-store.js';
import {
  BOARD_STATUS,
  LISTED_PROJECTS,
  PAGE_SIZE,
  PROJECTS,
  SEARCH_WORD,
  USERS,
  type Issue,
  type Issues,
} from './issues.js';

function where(issues: Issues, isShown: (issue: Issue) => boolean): Issue[] {
  const shown: Issue[] = [];
  for (const issue of issues) if (isShown(issue)) shown.push(issue);
  return shown;
}

const latest = (issues: Issue[]) =>
  issues.sort((a, b) => b.modified - a.modified).slice(0, PAGE_SIZE);

const withAssignee = ({ id, title, assignee }: Issue) => ({
  id,
  title,
  name: USERS[assignee - 1]!.name,
});

const expectedRows: Record<LiveScreen, (issues: Issues) => Rows> = {
  board: (issues) =>
    latest(where(issues, ({ status }) => status === BOARD_STATUS)).map(withAssignee),
  counts(issues) {
    const counts = new Map<string, number>();
    for (const { status } of issues) counts.set(status, (counts.get(status) ?? 0) + 1);
    return [...counts.keys()].sort().map((status) => ({ status, issues: counts.get(status) }));
  },
  totals(issues) {
    const totals = PROJECTS.map((project) => ({ ...project, issues: 0, points: 0 }));
    for (const { project, points } of issues) {
      totals[project - 1]!.issues++;
      totals[project - 1]!.points += points;
    }
    return totals;
  },
  matches: (issues) =>
    latest(where(issues, ({ title }) => title.includes(SEARCH_WORD))).map(({ id, title }) => ({
      id,
      title,
    })),
  list: (issues) => where(issues, ({ project }) => project <= LISTED_PROJECTS).map(withAssignee),
};

export function checkScreen(screen: LiveScreen, rows: Rows, issues: Issues): void {
  const expected = expectedRows[screen](issues);
  checkEqual(`The number of rows of ${screen}`, rows.length, expected.length);
  expected.forEach((row, index) => {
    for (const [column, value] of Object.entries(row)) {
      checkEqual(`A row's ${column}`, Reflect.get(rows[index]!, column), value);
    }
  });
}
