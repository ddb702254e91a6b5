import { sql, useMutation, useQuery } from 'react-live-sqlite';
import { z } from 'zod';
import { ErrorMessage } from '../../parts/error-message.js';
import { Demo } from '../parts/demo.js';

export const migrations = [
  `CREATE TABLE concerts (id INTEGER PRIMARY KEY, title TEXT, day TEXT, free INTEGER);
   INSERT INTO concerts (title, day, free) VALUES
     ('Brass in the park', '2030-06-01', 1), ('Late quartets', '2030-06-14', 0)`,
];

const Concert = z.object({
  id: z.number(),
  title: z.string(),
  day: z.iso.date().transform((text) => new Date(text)),
  free: z.literal([0, 1]).transform(Boolean),
});

const days = new Intl.DateTimeFormat('en', { dateStyle: 'full', timeZone: 'UTC' });

export function Concerts() {
  const concerts = useQuery('SELECT * FROM concerts ORDER BY id', [], { schema: Concert });
  const setDay = useMutation((day: string) => sql`UPDATE concerts SET day = ${day} WHERE id = 2`);
  return (
    <Demo
      title="Concerts"
      about="A Zod schema checks each row, types it, and makes dates and booleans of SQLite’s text and numbers. A row that does not fit is the query’s error."
    >
      <div className="controls">
        <button className="button" onClick={() => setDay.mutate('some Friday')}>
          Store a bad date
        </button>
        <button className="button" onClick={() => setDay.mutate('2030-06-21')}>
          Store a good date
        </button>
      </div>
      <div className="card">
        <header className="row">
          <h2>This summer</h2>
        </header>
        {concerts.data && (
          <ul>
            {concerts.data.map(({ id, title, day, free }) => (
              <li key={id} className="row">
                <span>
                  {title} <small>{days.format(day)}</small>
                </span>
                {free && <span className="badge">Free</span>}
              </li>
            ))}
          </ul>
        )}
        <ErrorMessage error={concerts.error ?? setDay.error} />
      </div>
    </Demo>
  );
}
