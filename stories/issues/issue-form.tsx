import { sql, useDraft, useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { STATUSES, type Issue } from './schema.js';

const updateOf = ({ id, ...changes }: Pick<Issue, 'id'> & Partial<Issue>) =>
  sql`UPDATE issues SET ${sql.set(changes)} WHERE id = ${id}`;

/** There is no Save button: each key is stored, and shows in every other tab. */
export function IssueForm({ issue }: { issue: Issue }) {
  const { mutateAsync: update } = useMutation(updateOf);
  const { id } = issue;
  const [title, setTitle, ofTitle] = useDraft(issue.title, (title) => update({ id, title }), {
    key: id,
  });
  const [description, setDescription, ofDescription] = useDraft(
    issue.description,
    (description) => update({ id, description }),
    { key: id },
  );
  // Not a draft, whose saves are one undo step: each click is a step of its own.
  const choose = useMutation(updateOf);
  const drafts = [ofTitle, ofDescription];
  const isSaving = choose.isPending || drafts.some((draft) => draft.isSaving);
  const error = drafts.find((draft) => draft.error)?.error ?? choose.error;

  return (
    <section className="card issue-form" aria-label="Details">
      <input
        aria-label="Title"
        placeholder="Title"
        value={title}
        onChange={(event) => setTitle(event.target.value)}
      />
      <textarea
        aria-label="Description"
        placeholder="What happens, and what should?"
        rows={3}
        value={description}
        onChange={(event) => setDescription(event.target.value)}
      />
      <footer>
        <div className="choices" role="group" aria-label="Status">
          {STATUSES.map((choice) => (
            <button
              key={choice}
              aria-pressed={choice === issue.status}
              onClick={() => choose.mutate({ id, status: choice })}
            >
              {choice}
            </button>
          ))}
        </div>
        <span className="muted save-state">
          {error ? 'Not saved' : isSaving ? 'Saving…' : 'Saved'}
        </span>
      </footer>
      <ErrorMessage error={error} />
    </section>
  );
}
