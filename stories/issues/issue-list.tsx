import { keepPreviousData } from '@tanstack/react-query';
import { ftsQuery, sql, useInfiniteQuery } from 'react-live-sqlite';
import { Link } from 'react-router';
import { ErrorMessage } from '../parts/error-message.js';
import type { Issue } from './schema.js';

type Listed = Omit<Issue, 'description'> & { comments: number };

const PAGE = 25;

export function IssueList({ status, text }: { status: string; text: string }) {
  const matches = sql`AND id IN (SELECT rowid FROM issues_fts(${ftsQuery(text)}))`;
  const { data, error, hasNextPage, fetchNextPage } = useInfiniteQuery({
    query: (before) => sql`
      SELECT id, title, status, (SELECT count(*) FROM comments WHERE issue = issues.id) AS comments
      FROM issues
      WHERE id < ${before} ${status ? sql`AND status = ${status}` : sql``} ${text.trim() ? matches : sql``}
      ORDER BY id DESC LIMIT ${PAGE}`,
    initialPageParam: Number.MAX_SAFE_INTEGER,
    getNextPageParam: (page: Listed[]) => page[PAGE - 1]?.id,
    placeholderData: keepPreviousData,
  });
  if (error) return <ErrorMessage error={error} />;
  if (!data) return <p className="muted">Loading…</p>;

  const issues = data.pages.flat();
  if (issues.length === 0) return <p className="muted">No issue matches.</p>;
  return (
    <>
      <ul className="card issue-list" aria-label="Issues">
        {issues.map((issue) => (
          <li key={issue.id}>
            <Link to={`/issues/${issue.id}`}>
              <span className="issue-title">{issue.title || 'Untitled'}</span>
              <span className="muted">
                #{issue.id} · {issue.comments} {issue.comments === 1 ? 'comment' : 'comments'}
              </span>
              <span className={`issue-status ${issue.status}`}>{issue.status}</span>
            </Link>
          </li>
        ))}
      </ul>
      {hasNextPage && (
        <button className="button soft" onClick={() => void fetchNextPage()}>
          Show more
        </button>
      )}
    </>
  );
}
