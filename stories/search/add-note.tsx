import { useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

/** A plain insert: the index and the open results follow by themselves. */
export function AddNote({ words }: { words: string }) {
  const add = useMutation('INSERT INTO notes (title, body) VALUES (?, ?)');
  return (
    <>
      <button
        className="button"
        disabled={!words}
        onClick={() => add.mutate([`A note on ${words}`, `Just written, about ${words}.`])}
      >
        Add a note with these words
      </button>
      <ErrorMessage error={add.error} />
    </>
  );
}
