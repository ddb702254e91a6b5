import { sql, useQueryOne } from 'react-live-sqlite';
import { Link, useLocation, useNavigate, useParams } from 'react-router';
import { ErrorMessage } from '../parts/error-message.js';
import { Comments } from './comments.js';
import { IssueForm } from './issue-form.js';
import type { Issue } from './schema.js';
import { UndoButtons } from './undo-buttons.js';

export function IssuePage() {
  const { id = '' } = useParams();
  const { data: issue, error } = useQueryOne<Issue>(sql`SELECT * FROM issues WHERE id = ${id}`);
  const navigate = useNavigate();
  const isFirstPage = useLocation().key === 'default';

  return (
    <>
      <header>
        <h1>Issue #{id}</h1>
        <UndoButtons />
        {isFirstPage ? (
          <Link className="button soft" to="/">
            All issues
          </Link>
        ) : (
          <button className="button soft" onClick={() => void navigate(-1)}>
            Back
          </button>
        )}
      </header>
      <ErrorMessage error={error} />
      {issue === null && <p className="muted">There is no such issue.</p>}
      {issue && <IssueForm issue={issue} />}
      {issue && <Comments key={issue.id} issue={issue.id} />}
    </>
  );
}
