import { useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

const WRITES = [
  "INSERT INTO todos (title) VALUES ('Read')",
  'UPDATE todos SET title = upper(title)',
  'DELETE FROM todos',
];

/** Knows nothing of the list, and tells it nothing. */
export function OtherWrites() {
  const write = useMutation((sql: string) => ({ sql }));
  return (
    <div className="other-writes">
      {WRITES.map((sql) => (
        <button key={sql} className="button soft" onClick={() => write.mutate(sql)}>
          <code>{sql}</code>
        </button>
      ))}
      <ErrorMessage error={write.error} />
    </div>
  );
}
