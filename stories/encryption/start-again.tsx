import { useState } from 'react';
import { deleteDatabase } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

/** Deleting needs no passphrase, and is all that can be done without one. */
export function StartAgain({ name, onDeleted }: { name: string; onDeleted: () => void }) {
  const [error, setError] = useState<Error | null>(null);
  return (
    <details className="card">
      <summary>Lost the passphrase?</summary>
      <header>
        <p className="muted">Nobody can get the notes back.</p>
        <button
          className="button danger"
          onClick={() => deleteDatabase(name).then(onDeleted, setError)}
        >
          Delete them all
        </button>
      </header>
      <ErrorMessage error={error} />
    </details>
  );
}
