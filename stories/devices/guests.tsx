import { useState, type FormEvent } from 'react';
import { useDraft, useMutation, useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { FREE_SEAT, type Guest } from './schema.js';

/** Nothing here knows of history, or of the other device. */
export function Guests() {
  const guests = useQuery<Guest>('SELECT * FROM guests ORDER BY seat');
  const [name, setName] = useState('');
  const add = useMutation(`INSERT INTO guests (name, seat) VALUES (?, (${FREE_SEAT}))`);

  function submit(event: FormEvent) {
    event.preventDefault();
    add.mutate([name.trim()]);
    setName('');
  }

  return (
    <>
      <ul className="guests" aria-label="Guests">
        {guests.data?.map((guest) => (
          <GuestRow key={guest.id} {...guest} />
        ))}
      </ul>
      <form onSubmit={submit}>
        <input
          aria-label="New guest"
          placeholder="New guest"
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        <button className="button soft" disabled={!name.trim()}>
          Add
        </button>
      </form>
      <ErrorMessage error={guests.error ?? add.error} />
    </>
  );
}

function GuestRow({ id, name, seat }: Guest) {
  const rename = useMutation('UPDATE guests SET name = ? WHERE id = ?');
  const remove = useMutation('DELETE FROM guests WHERE id = ?');
  const [draft, setDraft] = useDraft(name, (next) => rename.mutateAsync([next, id]));
  return (
    <li>
      <span className="muted">Seat {seat}</span>
      <input
        aria-label={`Guest in seat ${seat}`}
        value={draft}
        onChange={(event) => setDraft(event.target.value)}
      />
      <button className="muted" aria-label={`Remove ${name}`} onClick={() => remove.mutate([id])}>
        ×
      </button>
    </li>
  );
}
