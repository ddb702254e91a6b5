import { keepPreviousData } from '@tanstack/react-query';
import { ftsQuery, sql, useQuery, useQueryOne } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { Marked } from '../parts/marked.js';
import { AddNote } from './add-note.js';
import { GENERATED_NOTES, index } from './schema.js';

const SHOWN = 10;

export function Results({ typed }: { typed: string }) {
  const match = ftsQuery(typed);
  const { data: notes, error } = useQuery<{ id: number; title: string; excerpt: string }>(
    sql`SELECT rowid AS id,
               ${index.highlight('title')} AS title,
               ${index.snippet('body', { words: 22 })} AS excerpt
        FROM notes_fts WHERE notes_fts MATCH ${match}
        ORDER BY rank LIMIT ${SHOWN}`,
    { placeholderData: keepPreviousData },
  );
  const { data: found } = useQueryOne<{ count: number }>(
    sql`SELECT count(*) AS count FROM notes_fts WHERE notes_fts MATCH ${match}`,
    { placeholderData: keepPreviousData },
  );

  return (
    <section className="card" aria-label="Results">
      <header>
        <div>
          <p role="status">{typed.trim() ? describe(found?.count) : 'Type to search'}</p>
          <code className="muted">MATCH {match}</code>
        </div>
        <AddNote words={typed.trim()} />
      </header>
      <ErrorMessage error={error} />
      <ol>
        {notes?.map(({ id, title, excerpt }) => (
          <li key={id}>
            <h2>
              <Marked text={title} /> {id > GENERATED_NOTES && <small>New</small>}
            </h2>
            <p className="muted">
              <Marked text={excerpt} />
            </p>
          </li>
        ))}
      </ol>
    </section>
  );
}

function describe(count: number | undefined) {
  if (count === undefined) return 'Indexing…';
  if (count === 0) return 'No matches';
  if (count === 1) return '1 match';
  return `${count.toLocaleString('en')} matches${count > SHOWN ? `, the best ${SHOWN} shown` : ''}`;
}
