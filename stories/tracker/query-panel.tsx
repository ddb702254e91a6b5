import { useEffect } from 'react';
import { useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { useEntries, useNote } from './journal.js';

/** Shows a live query of names and values, and notes each of its own renders. */
export function QueryPanel({ name, query }: { name: string; query: string }) {
  const { data, error } = useQuery<{ name: string; value: string | number }>(query);
  const note = useNote();
  useEffect(() => note({ type: 'rendered', component: name }));

  return (
    <section className="panel card" aria-label={name}>
      <header>
        <h2>{name}</h2>
        <RenderCount component={name} />
      </header>
      <ErrorMessage error={error} />
      <dl>
        {data?.map((row) => (
          <div key={row.name}>
            <dt>{row.name}</dt> <dd>{row.value}</dd>
          </div>
        ))}
      </dl>
      <code className="muted">{query}</code>
    </section>
  );
}

function RenderCount({ component }: { component: string }) {
  const entries = useEntries();
  const count = entries.flatMap((entry) => entry.rendered).filter((n) => n === component).length;
  return (
    <span className={entries[0]?.rendered.includes(component) ? 'chip rendered' : 'chip'}>
      {count} {count === 1 ? 'render' : 'renders'}
    </span>
  );
}
