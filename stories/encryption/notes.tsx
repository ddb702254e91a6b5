import { useState } from 'react';
import { useMutation, useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

/** Nothing here knows that the database is encrypted. */
export function Notes({ onLock }: { onLock: () => void }) {
  const [draft, setDraft] = useState('');
  const notes = useQuery<{ id: number; body: string }>('SELECT * FROM notes ORDER BY id DESC');
  const add = useMutation('INSERT INTO notes (body) VALUES (?)');
  const body = draft.trim();

  function submit() {
    setDraft('');
    add.mutate([body], { onError: () => setDraft((next) => next || body) });
  }

  return (
    <section className="card">
      <header>
        <h2>Unlocked</h2>
        <button className="button soft" onClick={onLock}>
          Lock
        </button>
      </header>
      <form onSubmit={(event) => (event.preventDefault(), submit())}>
        <input
          aria-label="New note"
          placeholder="Write something private"
          autoComplete="off"
          autoFocus
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
        />
        <button className="button" disabled={!body}>
          Add
        </button>
      </form>
      <ErrorMessage error={add.error ?? notes.error} />
      {notes.data?.length === 0 && <p className="muted hint">No notes yet.</p>}
      <ul>
        {notes.data?.map((note) => (
          <li key={note.id}>{note.body}</li>
        ))}
      </ul>
    </section>
  );
}
