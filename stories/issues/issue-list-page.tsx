import { sql, useMutation } from 'react-live-sqlite';
import { useNavigate, useSearchParams } from 'react-router';
import { ErrorMessage } from '../parts/error-message.js';
import { IssueList } from './issue-list.js';
import { STATUSES } from './schema.js';
import { UndoButtons } from './undo-buttons.js';

/** The filters are in the URL, so going back brings them back too. */
export function IssueListPage() {
  const [params, setParams] = useSearchParams();
  const filter = { status: params.get('status') ?? '', text: params.get('text') ?? '' };
  const change = (next: Partial<typeof filter>) =>
    setParams({ ...filter, ...next }, { replace: true, preventScrollReset: true });

  const navigate = useNavigate();
  const create = useMutation(() => sql`INSERT INTO issues ${sql.values({ title: '' })}`, {
    onSuccess: ({ lastInsertRowId }) => void navigate(`/issues/${lastInsertRowId}`),
  });

  return (
    <>
      <header>
        <h1>Issues</h1>
        <UndoButtons />
        <button className="button" onClick={() => create.mutate()}>
          New issue
        </button>
      </header>
      <ErrorMessage error={create.error} />
      <input
        className="search-field"
        type="search"
        aria-label="Search issues"
        placeholder="Search issues"
        defaultValue={filter.text}
        onChange={(event) => change({ text: event.target.value })}
      />
      <div className="choices" role="group" aria-label="Status">
        {['', ...STATUSES].map((status) => (
          <button
            key={status}
            aria-pressed={status === filter.status}
            onClick={() => change({ status })}
          >
            {status || 'All'}
          </button>
        ))}
      </div>
      <IssueList {...filter} />
    </>
  );
}
