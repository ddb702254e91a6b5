import { useState } from 'react';
import { useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

export function NewTodo({ onAdded }: { onAdded: () => void }) {
  const [draft, setDraft] = useState('');
  const title = draft.trim();
  const add = useMutation('INSERT INTO todos (title) VALUES (?)');

  function submit() {
    // Emptied at once, so that a fast typist's next todo is not; a failure gives the text back.
    setDraft('');
    add.mutate([title], { onSuccess: onAdded, onError: () => setDraft((next) => next || title) });
  }

  return (
    <>
      <form
        className="new-todo"
        onSubmit={(event) => {
          event.preventDefault();
          if (title) submit();
        }}
      >
        <input
          aria-label="New todo"
          placeholder="What needs doing?"
          autoComplete="off"
          value={draft}
          onChange={(event) => setDraft(event.target.value)}
        />
        <button className="button" disabled={!title}>
          Add
        </button>
      </form>
      <ErrorMessage error={add.error} />
    </>
  );
}
