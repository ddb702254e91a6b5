import { useMutation, useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../../parts/error-message.js';
import { RoleBadge } from './role-badge.js';

/** Leader or follower, the code is the same, and none of it is about the other frames. */
export function SharedRows({ writer }: { writer: string }) {
  const latest = useQuery<{ id: number; writer: string }>(
    'SELECT id, writer FROM entries ORDER BY id DESC LIMIT 4',
  );
  const add = useMutation('INSERT INTO entries (writer) VALUES (?)');

  return (
    <>
      <header>
        <RoleBadge />
        <button className="button soft" onClick={() => add.mutate([writer])}>
          Add a row
        </button>
      </header>
      <ErrorMessage error={latest.error ?? add.error} />
      {latest.data?.length === 0 ? (
        <p className="no-rows muted">No rows yet.</p>
      ) : (
        <ul aria-label="Latest rows">
          {latest.data?.map((entry) => (
            <li key={entry.id}>
              Row {entry.id} <span className="muted">from {entry.writer}</span>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
