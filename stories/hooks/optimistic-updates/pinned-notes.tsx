import {
  queryOptions,
  sql,
  useDatabase,
  useMutation,
  useQuery,
  useQueryOne,
} from 'react-live-sqlite';
import { ErrorMessage } from '../../parts/error-message.js';
import { BusySwitch } from '../parts/busy-switch.js';
import { Demo } from '../parts/demo.js';

export const migrations = [
  `CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT NOT NULL, pinned INTEGER NOT NULL);
   INSERT INTO notes (title, pinned) VALUES ('Packing list', 1), ('Recipes', 0), ('Gift ideas', 0);
   CREATE TRIGGER two_pins AFTER UPDATE ON notes WHEN (SELECT sum(pinned) FROM notes) > 2
   BEGIN SELECT RAISE(ABORT, 'Only two notes can be pinned.'); END`,
];

interface Note {
  id: number;
  title: string;
  pinned: number;
}

const NOTES = sql`SELECT id, title, pinned FROM notes ORDER BY id`;

function useSaveNote() {
  const db = useDatabase();
  return useMutation(
    (note: Note) => sql`UPDATE notes SET pinned = ${note.pinned} WHERE id = ${note.id}`,
    {
      // This is shown until the write ends. Then the live result replaces it, so nothing needs undoing.
      onMutate(note, { client }) {
        client.setQueryData(queryOptions<Note>(db, NOTES).queryKey, (notes) =>
          notes?.map((other) => (other.id === note.id ? note : other)),
        );
      },
    },
  );
}

export function PinnedNotes() {
  const notes = useQuery<Note>(NOTES);
  const stored = useQueryOne<{ pins: number }>('SELECT sum(pinned) AS pins FROM notes').data;
  const save = useSaveNote();
  return (
    <Demo
      title="Pinned notes"
      about="A pin shows before it is written. Keep the database busy to see the gap, and pin a third note to see a refused write roll back."
    >
      <div className="controls">
        <BusySwitch />
      </div>
      <div className="card">
        <header className="row">
          <h2>Notes</h2>
          <small role="status">{stored && `${stored.pins} pinned in the database`}</small>
        </header>
        <ul>
          {notes.data?.map((note) => (
            <li key={note.id} className="row">
              <span>{note.title}</span>
              {note.pinned === 1 && <span className="badge">Pinned</span>}
              <button
                className="button soft"
                aria-label={`${note.pinned ? 'Unpin' : 'Pin'} ${note.title}`}
                onClick={() => save.mutate({ ...note, pinned: 1 - note.pinned })}
              >
                {note.pinned ? 'Unpin' : 'Pin'}
              </button>
            </li>
          ))}
        </ul>
        <ErrorMessage error={notes.error ?? save.error} />
      </div>
    </Demo>
  );
}
