import { useState } from 'react';
import { sql, useInfiniteQuery, useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../../parts/error-message.js';
import { Demo } from '../parts/demo.js';

export const migrations = [
  `CREATE TABLE guests (name TEXT PRIMARY KEY COLLATE NOCASE);
   INSERT INTO guests VALUES ('Ada'), ('Bruno'), ('Dara'), ('Emil'), ('Farah'), ('Goran'), ('Hana')`,
];

const PAGE_SIZE = 3;

export function GuestList() {
  const guests = useInfiniteQuery<{ name: string }, string>({
    query: (after) =>
      sql`SELECT name FROM guests WHERE name > ${after} ORDER BY name LIMIT ${PAGE_SIZE}`,
    initialPageParam: '',
    getNextPageParam: (page) => page[PAGE_SIZE - 1]?.name,
  });
  const remove = useMutation('DELETE FROM guests WHERE name = ?');

  return (
    <Demo
      title="Guest list"
      about="Each page starts where the one before ends. Invite or remove someone, and the pages that are loaded join up again."
    >
      <Invitation />
      <div className="card">
        {guests.data?.pages.map(
          (page, index) =>
            // After a last page that is exactly full comes an empty one.
            page.length > 0 && (
              <section key={index}>
                <h2 className="page-heading">Page {index + 1}</h2>
                <ul>
                  {page.map(({ name }) => (
                    <li key={name} className="row">
                      <span>{name}</span>
                      <button
                        className="button soft"
                        aria-label={`Remove ${name}`}
                        onClick={() => remove.mutate([name])}
                      >
                        Remove
                      </button>
                    </li>
                  ))}
                </ul>
              </section>
            ),
        )}
        <ErrorMessage error={guests.error ?? remove.error} />
        <footer className="row">
          <span className="muted" role="status">
            {guests.data ? `${guests.data.pages.flat().length} shown` : 'Loading…'}
          </span>
          <button
            className="button"
            disabled={!guests.hasNextPage}
            onClick={() => guests.fetchNextPage()}
          >
            Load more
          </button>
        </footer>
      </div>
    </Demo>
  );
}

function Invitation() {
  const [draft, setDraft] = useState('');
  const name = draft.trim();
  const invite = useMutation('INSERT OR IGNORE INTO guests VALUES (?)');
  return (
    <>
      <form
        className="controls"
        onSubmit={(event) => {
          event.preventDefault();
          invite.mutate([name]);
          setDraft('');
        }}
      >
        <input
          className="field"
          aria-label="Name"
          placeholder="Who else is coming?"
          autoComplete="off"
          value={draft}
          onChange={(event) => setDraft(event.target.value)}
        />
        <button className="button" disabled={!name}>
          Invite
        </button>
      </form>
      <ErrorMessage error={invite.error} />
    </>
  );
}
