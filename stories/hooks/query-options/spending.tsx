import { useQueries, useQueryClient, type QueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { queryOptions, sql, useDatabase, useMutation, type Database } from 'react-live-sqlite';
import { ErrorMessage } from '../../parts/error-message.js';
import { Demo } from '../parts/demo.js';

export const migrations = [
  `CREATE TABLE expenses (trip TEXT NOT NULL, category TEXT NOT NULL, dollars INTEGER NOT NULL);
   INSERT INTO expenses VALUES
     ('Lisbon', 'Food', 40), ('Lisbon', 'Food', 25), ('Lisbon', 'Travel', 180),
     ('Oslo', 'Food', 90), ('Oslo', 'Travel', 210), ('Oslo', 'Museums', 30)`,
];

const CATEGORIES = ['Food', 'Travel', 'Museums'];

const tripQueries = (db: Database, trip: string) =>
  CATEGORIES.map((category) =>
    queryOptions<{ dollars: number }>(
      db,
      sql`SELECT dollars FROM expenses WHERE trip = ${trip} AND category = ${category}`,
    ),
  );

/** What a router would await before it shows the page. A failure is left for the page to show. */
function loadTrip(queryClient: QueryClient, db: Database, trip: string) {
  return Promise.all(tripQueries(db, trip).map((query) => queryClient.prefetchQuery(query)));
}

function Trip({ trip }: { trip: string }) {
  const results = useQueries({ queries: tripQueries(useDatabase(), trip) });
  const spend = useMutation(
    (category: string) => sql`INSERT INTO expenses VALUES (${trip}, ${category}, 10)`,
  );
  if (results.some(({ isPending }) => isPending)) return <p className="placeholder">Loading…</p>;

  const sums = results.map(({ data = [] }) => data.reduce((sum, row) => sum + row.dollars, 0));
  return (
    <>
      <header className="row">
        <h2>{trip}</h2>
        <span className="badge" role="status">
          ${sums.reduce((a, b) => a + b)} in all
        </span>
      </header>
      <ul>
        {CATEGORIES.map((category, index) => (
          <li key={category} className="row">
            <span>{category}</span>
            <span>${sums[index]}</span>
            <button
              className="button soft"
              aria-label={`Add $10 to ${category}`}
              onClick={() => spend.mutate(category)}
            >
              Add $10
            </button>
          </li>
        ))}
      </ul>
      <ErrorMessage error={results.find(({ error }) => error)?.error ?? spend.error} />
    </>
  );
}

export function Spending() {
  const db = useDatabase();
  const queryClient = useQueryClient();
  const [trip, setTrip] = useState<string>();

  async function navigate(next: string) {
    await loadTrip(queryClient, db, next);
    setTrip(next);
  }

  return (
    <Demo
      title="Spending"
      about="A loader reads each trip ahead, so its page starts with rows. They stay live in TanStack’s own useQueries."
    >
      <div className="controls" role="group" aria-label="Trip">
        {['Lisbon', 'Oslo'].map((name) => (
          <button
            key={name}
            className="button soft"
            aria-pressed={name === trip}
            onClick={() => navigate(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <section className="card" aria-label="Expenses">
        {trip ? <Trip key={trip} trip={trip} /> : <p className="placeholder">Pick a trip.</p>}
      </section>
    </Demo>
  );
}
