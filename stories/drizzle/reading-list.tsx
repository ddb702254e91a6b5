import { count, eq } from 'drizzle-orm';
import { memo, useMemo } from 'react';
import { useDatabase, useMutation, useQuery, useQueryOne } from 'react-live-sqlite';
import { drizzle } from 'react-live-sqlite/drizzle';
import { ErrorMessage } from '../parts/error-message.js';
import '../parts/orms.css';
import * as schema from './schema.js';

const { books } = schema;

function useOrm() {
  const db = useDatabase();
  return useMemo(() => drizzle(db, { schema }), [db]);
}

export function ReadingList() {
  const orm = useOrm();
  const authors = useQuery(orm.query.authors.findMany({ with: { books: true } }));
  const progress = useQueryOne(
    orm.select({ all: count(), finished: count(books.finishedAt) }).from(books),
  ).data;

  return (
    <main className="orm-demo">
      <header>
        <h1>Reading list</h1>
        <p className="muted">Drizzle’s queries go straight into the hooks, and stay live.</p>
        <p className="muted" role="status">
          {progress ? `${progress.finished} of ${progress.all} finished` : 'Opening…'}
        </p>
      </header>
      <ErrorMessage error={authors.error} />
      {authors.data?.map((author) => (
        <Shelf key={author.id} author={author} />
      ))}
    </main>
  );
}

type Author = typeof schema.authors.$inferSelect & { books: (typeof books.$inferSelect)[] };

/** An unchanged row keeps its identity, so `memo` renders only the shelf that was written. */
const Shelf = memo(function Shelf({ author }: { author: Author }) {
  const orm = useOrm();
  const finish = useMutation(({ id, at }: { id: number; at: Date | null }) =>
    orm.update(books).set({ finishedAt: at }).where(eq(books.id, id)),
  );

  return (
    <section className="card">
      <h2>{author.name}</h2>
      <ul>
        {author.books.map(({ id, title, genres, finishedAt }) => (
          <li key={id}>
            <label>
              <input
                type="checkbox"
                checked={finishedAt !== null}
                onChange={() => finish.mutate({ id, at: finishedAt ? null : new Date() })}
              />
              <span>
                {title} <small>{genres.join(' · ')}</small>
              </span>
            </label>
            {finishedAt && (
              <time dateTime={finishedAt.toISOString()}>
                {finishedAt.toLocaleDateString('en', { month: 'short', day: 'numeric' })}
              </time>
            )}
          </li>
        ))}
      </ul>
      <ErrorMessage error={finish.error} />
    </section>
  );
});
